package sojourn.solver.iteration;

import java.io.Serializable;
import java.util.function.IntToDoubleFunction;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Border;
import sojourn.partition.Part;
import sojourn.partition.Sender;
import sojourn.partition.Step;

/**
 * A linear map T, one pass over the blocks, whose fixed point gives the stationary distribution. It
 * acts on a vector z of the splitting's own kind, with a value for each column of a block. The
 * ghosts' values are on their way: they are pushed to their owners at the start of each pass.
 */
public interface Splitting extends Serializable {
  /** The z that stands for the distribution x. It may have more values after its ghosts. */
  double[] start(Part part, Block block, double[] x);

  /** Adds whatever its kernels read besides the blocks and borders. */
  default Step reading(Step step) {
    return step;
  }

  /** Sends what the other blocks need of z. */
  default void send(Border border, IntToDoubleFunction z, Sender.Outbox outbox) {
    border.push(z, outbox);
  }

  /**
   * Sets {@code next} to T z, and returns the block's rows of the distribution that this pass saw,
   * in the part's scratch space. The part's inbox has the others' ghosts of z.
   */
  double[] apply(Part part, Block block, Border border, double[] z, double[] next, Fused work);
}
