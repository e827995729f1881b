package sojourn.solver;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Locale;
import java.util.Optional;
import sojourn.explorer.blocks.Generator;
import sojourn.model.NoAnswerException;
import sojourn.partition.Engine;
import sojourn.partition.Progress;
import sojourn.partition.Shards;
import sojourn.solver.aggregation.Aggregation;
import sojourn.solver.aggregation.Basins;
import sojourn.solver.aggregation.Bottleneck;
import sojourn.solver.iteration.Iteration;
import sojourn.solver.measures.Tally;

/**
 * Iterates until the reported numbers are within the tolerance, and changes course on a stall.
 *
 * <p>A small residual only says when to look. Then the vector is kept, iterated until its residual
 * is ten times smaller, and corrected by aggregation over its {@link Basins}. The whole change in
 * each number since the kept vector is about the error that the kept vector had, and is taken as
 * the error of the new one. The correction brings out what sweeps are too slow to show. The
 * residual times the largest amplification seen must be within the tolerance too.
 */
final class Convergence {
  /** A residual that rounding alone explains. */
  private static final double ROUNDING = 1e-15;

  /** Across a wide valley, one correction finds only this fraction of the error. */
  private static final double SEEN_ACROSS_BOTTLENECK = 0.01;

  private static final int MOST_IDLE_TURNS = 12;
  private static final int CHECKS_PER_COURSE = 4;
  private static final long MOST_MOVES_TO_ELIMINATE = 6_000_000;
  private static final long ELIMINATION_BUDGET = 6_000_000_000L;

  private final Engine engine;
  private final Problem problem;
  private final Generator generator;
  private final SteadyOptions options;
  private final Progress progress;
  private final Shards<double[]> x;
  private final Shards<double[]> kept;
  private final DoubleArrayList history = new DoubleArrayList();
  private Course course;
  private int turn;
  private int idleTurns;
  private boolean eliminationTried;

  /** See {@link Iteration#restart}. It falls when a rare number or a bottleneck needs it to. */
  private double floor = 1;

  private double residual = Double.POSITIVE_INFINITY;
  private double residualAtStart = Double.NaN;
  private double bestResidual = Double.POSITIVE_INFINITY;
  private double amplification = 1;
  private double estimate = Double.POSITIVE_INFINITY;
  private double bestEstimate = Double.POSITIVE_INFINITY;
  private int idleChecks;

  /** The residual times the amplification at which to keep a vector. */
  private double target;

  /** The iteration starts from x, and leaves its answer there. */
  Convergence(
      Engine engine,
      Problem problem,
      SteadyOptions options,
      Progress progress,
      Shards<double[]> x) {
    this.engine = engine;
    this.problem = problem;
    this.generator = problem.chain().generator();
    this.options = options;
    this.progress = progress;
    this.x = x;
    kept = generator.shards();
    course = Course.after(0, engine, problem, options.method());
    target = options.tolerance() / 3;
  }

  Outcome run() {
    try {
      restart();
      while (true) {
        boolean arrived = approach() && refine();
        Optional<Outcome> outcome = arrived ? check() : Optional.empty();
        if (outcome.isEmpty() && (!arrived || idleChecks >= CHECKS_PER_COURSE)) {
          outcome = changeCourse(arrived);
        }
        if (outcome.isPresent()) {
          return outcome.get();
        }
      }
    } finally {
      course.iteration().release();
      engine.release(kept);
    }
  }

  private void restart() {
    course.iteration().restart(x, floor);
    residual = Double.POSITIVE_INFINITY;
    residualAtStart = Double.NaN;
  }

  private double amplification() {
    return Math.max(amplification, course.iteration().amplification());
  }

  private boolean approach() {
    return advanceUntil(Double.POSITIVE_INFINITY, 0);
  }

  /** Keeps the vector and improves on it. The slower the convergence, the further it goes. */
  private boolean refine() {
    residual = course.iteration().snapshot(kept);
    return advanceUntil(residual / (history.size() < 200 ? 10 : 100), 2);
  }

  /** Steps until the target and a goal for the residual are met. Returns false on a stall. */
  private boolean advanceUntil(double goal, int leastSteps) {
    double lastHalved = residual;
    int idleSteps = 0;
    for (int steps = 0; steps < leastSteps || !reached(goal); steps++) {
      step();
      if (Double.isNaN(residual)) {
        return false;
      } else if (residual <= lastHalved / 2) {
        lastHalved = residual;
        idleSteps = 0;
      } else if (++idleSteps
          > (residual < 100 * ROUNDING ? Math.min(20, course.patience()) : course.patience())) {
        return residual < 100 * ROUNDING;
      }
    }
    return true;
  }

  private boolean reached(double goal) {
    return residual <= ROUNDING || (residual <= goal && residual * amplification() <= target);
  }

  private void step() {
    if (history.size() >= options.maxIterations()) {
      throw notConverged(
          "raise --max-iterations"
              + (options.method() == Method.AUTO ? "" : ", or leave --method out"));
    }
    residual = course.iteration().advance();
    residualAtStart = Double.isNaN(residualAtStart) ? residual : residualAtStart;
    history.add(Double.isFinite(residual) ? residual : 1);
    double error = Math.min(1, residual * amplification());
    double fraction = Math.log(error) / Math.log(target / 10);
    progress.report(
        new Progress.Update(
            "solving", history.size(), "iterations", error, Math.min(fraction, 0.99)));
  }

  private Optional<Outcome> check() {
    double claimed = residual;
    residual = course.iteration().snapshot(x);
    Basins basins = Basins.of(engine, generator, x);
    Aggregation.Correction correction =
        Aggregation.correct(engine, generator, basins.grouping(), x, true);
    basins.grouping().release(engine);
    Tally tally = problem.judge().compare(x, kept);
    Bottleneck bottleneck = correction.bottleneck();
    double change = tally.worstError(problem.chain().model().quantities());
    // Sweeps need not resolve a bottleneck that aggregation does, so what they showed of it is
    // void.
    double fromResidual = residual * (bottleneck.tight() ? 1 : amplification());
    estimate = Math.max(change / (bottleneck.tight() ? SEEN_ACROSS_BOTTLENECK : 1), fromResidual);
    if (basins.hidden().tight()) {
      estimate = Math.max(estimate, residual / basins.hidden().leak());
    }
    boolean unresolved = bottleneck.tight() && floor > bottleneck.flow();
    if (unresolved || !correction.solved() || correction.closedClasses() > problem.classes()) {
      estimate = Math.max(estimate, 1);
    }
    if (estimate <= options.tolerance()) {
      return Optional.of(
          new Outcome(
              tally, course.iteration().name(), residual, estimate, history.toDoubleArray()));
    }
    tighten(change, bottleneck, residual > 3 * claimed);
    return Optional.empty();
  }

  /** Sets up the next attempt after a check has failed. */
  private void tighten(double change, Bottleneck bottleneck, boolean drifted) {
    double error = residual * amplification();
    double shortfall = estimate / options.tolerance();
    double lastFloor = floor;
    if (bottleneck.tight()) {
      floor = floor > bottleneck.flow() ? bottleneck.flow() * 1e-3 : floor;
      amplification = 1;
    }
    if (!bottleneck.tight() && shortfall > 100 && change > 100 * error) {
      // The numbers that are off depend on states that hardly count in the residual.
      floor = Math.max(floor * Math.max(error / change, 1e-12), 1e-270);
    }
    boolean progressed = estimate < bestEstimate / 4 || floor < lastFloor / 1e4;
    idleChecks = progressed ? 0 : idleChecks + 1;
    idleTurns = progressed ? 0 : idleTurns;
    bestEstimate = Math.min(bestEstimate, estimate);
    if (bottleneck.tight()) {
      target =
          Math.min(target, options.tolerance() * SEEN_ACROSS_BOTTLENECK / 3)
              / (floor < lastFloor ? 1 : 3);
    } else if (floor == lastFloor) {
      target = Math.min(target, error * Math.min(1, 3 / shortfall));
    }
    if (floor < lastFloor) {
      bestResidual = Double.POSITIVE_INFINITY;
    }
    if (floor < lastFloor || bottleneck.tight() || drifted) {
      amplification = bottleneck.tight() ? 1 : amplification();
      restart();
    }
  }

  /** Leaves in x the better of where this course began and where it ended, and takes the next. */
  private Optional<Outcome> changeCourse(boolean justChecked) {
    if (!justChecked && residual <= residualAtStart) {
      course.iteration().snapshot(x);
      idleTurns = residual < bestResidual / 2 ? 0 : idleTurns;
      bestResidual = Math.min(bestResidual, residual);
    }
    course.iteration().release();
    if (++idleTurns > (options.method() == Method.AUTO ? MOST_IDLE_TURNS : 3)) {
      throw notConverged(
          options.method() == Method.AUTO
              ? "no method makes progress; try a wider --tolerance"
              : "it has stalled; leave --method out");
    }
    idleChecks = 0;
    course = Course.after(++turn, engine, problem, options.method());
    Optional<Outcome> exact = course.eliminateFirst() ? eliminate() : Optional.empty();
    if (exact.isEmpty()) {
      if (turn > 2 || options.method() != Method.AUTO) {
        Basins basins = Basins.of(engine, generator, x);
        Aggregation.correct(engine, generator, basins.grouping(), x, false);
        basins.grouping().release(engine);
      }
      restart();
    }
    return exact;
  }

  private Optional<Outcome> eliminate() {
    if (eliminationTried
        || options.eliminationBudget() == 0
        || generator.transitions() > MOST_MOVES_TO_ELIMINATE) {
      return Optional.empty();
    }
    eliminationTried = true;
    progress.report(Progress.Update.of("eliminating", generator.states(), "states"));
    Aggregation.Correction exact =
        Aggregation.solveExactly(engine, generator, kept, ELIMINATION_BUDGET);
    if (!exact.solved()) {
      return Optional.empty();
    }
    Shards<double[]> from = kept;
    Shards<double[]> to = x;
    engine
        .step("keep the solution", generator.partitions())
        .reading(from)
        .writing(to)
        .perform(part -> part.write(to, part.read(from).clone()));
    Outcome outcome =
        Outcome.exact(problem.judge().compare(x, kept), exact.residual(), generator.states());
    return Optional.of(
        new Outcome(
            outcome.tally(),
            outcome.method(),
            outcome.residual(),
            outcome.errorEstimate(),
            history.toDoubleArray()));
  }

  private NoAnswerException notConverged(String advice) {
    double error = Double.isFinite(estimate) ? estimate : residual * amplification();
    return new NoAnswerException(
        String.format(
            Locale.ROOT,
            "%s did not converge in %,d iterations: the error may be %.1g, and the tolerance is %.1g; %s",
            course.iteration().name(),
            history.size(),
            Double.isFinite(error) ? Math.min(1, error) : 1,
            options.tolerance(),
            advice));
  }
}
