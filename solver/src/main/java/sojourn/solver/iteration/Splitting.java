package sojourn.solver.iteration;

import java.io.Serializable;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Border;
import sojourn.partition.Part;

/**
 * A linear map T, one pass over the blocks, whose fixed point gives the stationary distribution. It
 * acts on a vector z of the splitting's own kind, with a value for each column of a block. The
 * ghosts' values are on their way: they are pushed to their owners at the start of each pass.
 */
public sealed interface Splitting extends Serializable permits GaussSeidel, Jacobi {
  /** Sets z, which holds zeros, to what stands for the distribution x. */
  void start(Block block, double[] x, double[] z);

  /**
   * Sets {@code next} to T z, and returns the block's rows of the distribution that this pass saw,
   * in the part's scratch space. The part's inbox has the others' ghosts of z.
   */
  double[] apply(Part part, Block block, Border border, double[] z, double[] next, Fused work);
}
