package sojourn.solver;

import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.solver.aggregation.AggregatedSweeps;
import sojourn.solver.iteration.BiCgStab;
import sojourn.solver.iteration.GaussSeidel;
import sojourn.solver.iteration.Iteration;
import sojourn.solver.iteration.Jacobi;
import sojourn.solver.iteration.Relaxation;

/**
 * An iteration to follow, for as long as it halves its residual in every {@code patience} steps.
 */
record Course(Iteration iteration, int patience) {
  /** A superstep on Spark costs about as much as sweeping this many moves. */
  private static final double MOVES_PER_SCHEDULED_STEP = 1e8;

  /**
   * The course to take after {@code turn} others have stalled. Aggregation by field mixes closed
   * classes, and the two sides of a bottleneck, so it is not for those.
   */
  static Course after(
      int turn, Engine engine, Problem problem, Method method, boolean bottlenecked) {
    Generator generator = problem.chain().generator();
    double worthwhile =
        MOVES_PER_SCHEDULED_STEP * generator.partitions() / Math.max(1, generator.transitions());
    GaussSeidel sweeps =
        new GaussSeidel(
            engine.scheduled() ? (int) Math.max(1, Math.min(8, Math.round(worthwhile))) : 1);
    int growth = 1 << Math.min(turn / 4, 10);
    return switch (method) {
      case JACOBI -> plain(new Relaxation(engine, generator, new Jacobi(0), "jacobi"));
      case POWER ->
          plain(new Relaxation(engine, generator, new Jacobi(generator.maxExitRate()), "power"));
      case GAUSS_SEIDEL -> plain(new Relaxation(engine, generator, sweeps, "gauss-seidel"));
      case BICGSTAB -> new Course(new BiCgStab(engine, generator, sweeps), 400 * growth);
      case AUTO -> {
        if (turn % 4 == 1 && problem.classes() == 1 && !bottlenecked) {
          yield new Course(new AggregatedSweeps(engine, problem.chain(), sweeps), 3);
        } else if (turn % 4 == 3) {
          yield new Course(new Relaxation(engine, generator, sweeps, "gauss-seidel"), 200 * growth);
        }
        yield new Course(new BiCgStab(engine, generator, sweeps), turn == 0 ? 14 : 200 * growth);
      }
    };
  }

  private static Course plain(Iteration iteration) {
    return new Course(iteration, 50_000);
  }
}
