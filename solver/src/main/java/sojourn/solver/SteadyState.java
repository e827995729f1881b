package sojourn.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import sojourn.explorer.Chain;
import sojourn.explorer.DeadlockPath;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Progress;
import sojourn.partition.Shards;
import sojourn.partition.Step;
import sojourn.solver.aggregation.Aggregation;
import sojourn.solver.classes.ClosedClasses;
import sojourn.solver.direct.DetailedBalance;
import sojourn.solver.measures.Measurement;
import sojourn.solver.measures.Tally;

/** The long run of a chain from its initial state, reducible or not. */
public final class SteadyState {
  /** A chain with more moves is not worth gathering for a first try at elimination. */
  private static final long MOST_MOVES_TO_ELIMINATE = 150_000;

  private SteadyState() {}

  /**
   * Solves a chain.
   *
   * @throws sojourn.model.NoAnswerException if the tolerance cannot be shown to hold
   */
  public static SteadySolution solve(
      Engine engine, Chain chain, SteadyOptions options, Progress progress) {
    return solve(engine, chain, options, progress, null);
  }

  /** Solves a chain, iterating from an earlier solution if that fits it. */
  public static SteadySolution solve(
      Engine engine,
      Chain chain,
      SteadyOptions options,
      Progress progress,
      @Nullable WarmStart earlier) {
    WarmStart start = earlier != null && earlier.fits(chain) ? earlier : null;
    Shards<double[]> x = chain.generator().shards();
    Step step = chain.generator().step(engine, "steady state").reading(chain.space().lists());
    return (start == null ? step : step.reading(start.distribution()))
        .writing(x)
        .runWhole(progress, (inner, heard) -> solve(inner, chain, options, heard, x, start));
  }

  private static SteadySolution solve(
      Engine engine,
      Chain chain,
      SteadyOptions options,
      Progress progress,
      Shards<double[]> x,
      @Nullable WarmStart start) {
    Generator generator = chain.generator();
    Outcome outcome = reversible(engine, chain, options, x);
    long classes = 1;
    if (generator.transitions() == 0
        || (outcome == null
            && options.method() == Method.AUTO
            && generator.transitions() <= MOST_MOVES_TO_ELIMINATE)) {
      Aggregation.Correction exact =
          Aggregation.solveExactly(engine, generator, x, options.eliminationBudget());
      if (exact.solved()) {
        outcome =
            Outcome.exact(
                Measurement.of(engine, chain.space(), x), exact.residual(), chain.states());
        classes = exact.closedClasses();
      }
    }
    if (outcome == null) {
      Optional<ClosedClasses> reducible = ClosedClasses.of(engine, generator);
      engine.endPhase();
      if (reducible.isPresent()) {
        outcome = new Reducible(engine, chain, reducible.get(), options, progress).solve(x);
        classes = reducible.get().count();
        engine.release(reducible.get().roots());
      } else {
        if (start == null) {
          startUniform(engine, generator, x);
        } else {
          start.seed(engine, chain, x);
        }
        outcome = irreducible(engine, chain, options, progress, x, start != null);
      }
    }
    Tally tally = outcome.tally();
    return new SteadySolution(
        tally.figures(chain.model().quantities()),
        tally.truncatedMass(),
        x,
        outcome.method(),
        outcome.history().length,
        outcome.residual(),
        outcome.errorEstimate(),
        outcome.history(),
        warnings(engine, chain, classes));
  }

  private static @Nullable Outcome reversible(
      Engine engine, Chain chain, SteadyOptions options, Shards<double[]> x) {
    if (options.method() != Method.AUTO || options.eliminationBudget() == 0) {
      return null;
    }
    OptionalDouble mismatch = DetailedBalance.solve(engine, chain, x);
    if (mismatch.isEmpty()) {
      return null;
    }
    // The mismatches of the moves on the way to a state add up like a random walk.
    double error =
        (mismatch.getAsDouble() + Math.ulp(1.0)) * (4 + Math.sqrt((double) chain.states()));
    Tally tally = Measurement.of(engine, chain.space(), x);
    return new Outcome(tally, "detailed-balance", mismatch.getAsDouble(), error, new double[0]);
  }

  private static void startUniform(Engine engine, Generator generator, Shards<double[]> x) {
    engine
        .step("start", generator.partitions())
        .reading(generator.borders())
        .writing(x)
        .perform(
            part -> Arrays.fill(part.overwrite(x, part.read(generator.borders()).columns()), 1));
  }

  private static Outcome irreducible(
      Engine engine,
      Chain chain,
      SteadyOptions options,
      Progress progress,
      Shards<double[]> x,
      boolean guessed) {
    Problem problem =
        new Problem(
            chain, 1, (now, before) -> Measurement.compare(engine, chain.space(), now, before));
    Convergence convergence = new Convergence(engine, problem, options, progress, x);
    return guessed ? convergence.runFromGuess() : convergence.run();
  }

  private static List<String> warnings(Engine engine, Chain chain, long classes) {
    List<String> warnings = new ArrayList<>();
    if (chain.deadlocks() > 0) {
      DeadlockPath.warning(engine, chain).ifPresent(warnings::add);
    }
    if (classes > Math.max(1, chain.deadlocks())) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "the chain is reducible, with %,d closed classes: its long run depends on the initial state",
              classes));
    }
    return List.copyOf(warnings);
  }
}
