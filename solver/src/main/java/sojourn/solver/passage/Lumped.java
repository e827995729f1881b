package sojourn.solver.passage;

import java.util.Arrays;
import java.util.Optional;
import sojourn.explorer.Chain;
import sojourn.partition.Engine;
import sojourn.partition.Progress;
import sojourn.partition.Shards;
import sojourn.solver.lumping.Lumping;
import sojourn.solver.lumping.Quotient;

/**
 * The same passage on its coarsest chain. Only a row's fate shows in the result, and only the moves
 * of live rows matter, so the goals become one class, as do the lost rows and the unused ones.
 */
final class Lumped {
  private Lumped() {}

  /** A passage on a new chain, which the caller releases. */
  static Absorbing of(Engine engine, Absorbing passage, double tolerance, Progress progress) {
    Absorbing pruned = pruned(engine, passage);
    Shards<int[]> fates = pruned.fates();
    Lumping.Traits traits =
        (part, visitor) -> {
          int[] own = part.read(fates);
          double[] trait = new double[1];
          for (int row = 0; row < own.length; row++) {
            trait[0] = own[row];
            visitor.visit(row, trait);
          }
        };
    Optional<Quotient> found =
        Lumping.of(engine, pruned.chain(), traits, fates, tolerance, progress);
    if (found.isEmpty()) {
      return pruned;
    }
    Quotient quotient = found.get();
    Absorbing lumped =
        Absorbing.counted(
            engine,
            quotient.chain(),
            quotient.totals(engine, pruned.start()),
            quotient.shared(engine, fates));
    quotient.release(engine);
    pruned.release(engine);
    pruned.chain().release(engine);
    return lumped;
  }

  /** Drops the moves that no longer matter. The port that each block gains is unused. */
  private static Absorbing pruned(Engine engine, Absorbing passage) {
    Shards<int[]> oldFates = passage.fates();
    Shards<double[]> oldStart = passage.start();
    Chain chain =
        Extension.of(
            engine,
            passage.chain(),
            1,
            (part, block) -> {
              int[] fate = part.read(oldFates);
              for (int row = 0; row <= fate.length; row++) {
                if (row < fate.length && fate[row] == Absorbing.LIVE) {
                  block.keepMoves(row);
                }
                block.rows.endRow();
              }
            },
            oldFates);
    Shards<int[]> fates = chain.generator().shards();
    Shards<double[]> start = chain.generator().shards();
    chain
        .generator()
        .step(engine, "extend the passage")
        .reading(oldFates, oldStart)
        .writing(fates, start)
        .perform(
            part -> {
              int rows = part.read(oldFates).length;
              int[] fate = Arrays.copyOf(part.read(oldFates), rows + 1);
              fate[rows] = Absorbing.UNUSED;
              part.write(fates, fate);
              part.write(
                  start,
                  Arrays.copyOf(
                      part.read(oldStart), part.read(chain.generator().borders()).columns()));
            });
    return Absorbing.counted(engine, chain, start, fates);
  }
}
