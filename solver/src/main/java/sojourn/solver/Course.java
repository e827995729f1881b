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
 * An iteration to follow, for as long as it divides its residual by {@code gain} with no more than
 * {@code patience} steps in between.
 */
record Course(Iteration iteration, double gain, int patience) {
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
      case BICGSTAB -> new Course(new BiCgStab(engine, generator, sweeps), 2, 400 * growth);
      case AUTO -> {
        boolean aggregates =
            problem.classes() == 1
                && !bottlenecked
                && (turn > 1 || AggregatedSweeps.suits(problem.chain()));
        if (turn % 4 == 1 && aggregates) {
          // A cycle costs dozens of sweeps, so at first it must be worth that many.
          yield new Course(
              new AggregatedSweeps(engine, problem.chain(), sweeps),
              turn == 1 ? 16 : 2,
              turn == 1 ? 1 : 3);
        } else if (turn % 4 == 3) {
          yield new Course(
              new Relaxation(engine, generator, sweeps, "gauss-seidel"), 2, 200 * growth);
        }
        yield new Course(
            new BiCgStab(engine, generator, sweeps),
            2,
            turn == 0 && aggregates ? 14 : 200 * growth);
      }
    };
  }

  private static Course plain(Iteration iteration) {
    return new Course(iteration, 2, 50_000);
  }
}
