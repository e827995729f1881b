package sojourn.driver.route;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sojourn.driver.output.Digits;
import sojourn.driver.result.Result;
import sojourn.driver.result.Value;
import sojourn.explorer.Chain;
import sojourn.explorer.Explorer;
import sojourn.model.LoadedModel;
import sojourn.model.Model;
import sojourn.model.ModelOptions;
import sojourn.model.Moves;
import sojourn.model.source.Source;
import sojourn.partition.Engine;
import sojourn.partition.Progress;
import sojourn.solver.SteadyOptions;
import sojourn.solver.SteadySolution;
import sojourn.solver.SteadyState;
import sojourn.solver.WarmStart;

/** One model, with its constants set, on the way to one result. It keeps the result's books. */
public final class Run {
  private final Source source;
  private final ModelOptions options;
  private final LoadedModel loaded;
  private final Platform platform;
  private final Result result;
  private final long start;
  private final long earlierSupersteps;
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private @Nullable Model model;
  private @Nullable Chain chain;

  Run(
      Source source,
      ModelOptions options,
      LoadedModel loaded,
      Platform platform,
      Result result,
      long start) {
    this.source = source;
    this.options = options;
    this.loaded = loaded;
    this.platform = platform;
    this.result = result;
    this.start = start;
    earlierSupersteps = platform.supersteps();
    seconds.put("explore", 0.0);
    seconds.put("solve", 0.0);
    result.constants(loaded.constants());
    loaded.warnings().forEach(warning -> result.warn(warning.brief()));
    result.fact("states", Value.NONE).fact("transitions", Value.NONE).fact("deadlocks", Value.NONE);
  }

  public Source source() {
    return source;
  }

  public ModelOptions options() {
    return options;
  }

  public LoadedModel loaded() {
    return loaded;
  }

  /** The result so far. The counts of states and the JSON's {@code run} are filled in here. */
  public Result result() {
    return result;
  }

  /** The engine, which starts now if it has not yet. */
  public Engine engine() {
    return platform.engine();
  }

  public Progress progress() {
    return platform.progress();
  }

  /** The compiled model, before any widening. */
  public Model model() {
    if (model == null) {
      model = loaded.compile();
    }
    return model;
  }

  /** The model's chain, explored on the first call. */
  public Chain chain() {
    return chain != null ? chain : explore(model());
  }

  /** Explores a model made from this one. Its chain takes the place of the run's last. */
  public Chain explore(Model derived) {
    Engine engine = engine();
    release();
    progress().report(Progress.Update.of("exploring", 0, "states"));
    Chain explored =
        timed("explore", () -> Explorer.explore(engine, derived, platform.exploring(), progress()));
    chain = explored;
    int starts = randomStarts(explored.model());
    result
        .fact("states", Value.of(explored.states() - Math.min(1, starts)))
        .fact("transitions", Value.of(explored.transitions() - starts))
        .fact("deadlocks", Value.of(explored.deadlocks()));
    return explored;
  }

  /** The moves out of a state that only stands for the initial distribution, and is not counted. */
  private static int randomStarts(Model model) {
    Moves moves = new Moves(model.layout());
    if (model.startsAtRandom()) {
      model.successors().expand(model.initialState(), moves);
    }
    return moves.size();
  }

  /**
   * Solves a chain for its long run, from the last point's vector if the states are the same. The
   * solution's distribution lasts until the next call, and the caller does not release it.
   */
  public SteadySolution steadyState(Chain of, SteadyOptions how) {
    WarmStart last = platform.last();
    if (last != null && !last.fits(of)) {
      platform.remember(null);
    }
    SteadySolution solution =
        timed("solve", () -> SteadyState.solve(engine(), of, how, progress(), platform.last()));
    platform.remember(WarmStart.from(of, solution));
    return solution;
  }

  /** Does some work, and adds its time to one of {@code run.seconds}. */
  public <T> T timed(String phase, Supplier<T> work) {
    long begun = System.nanoTime();
    T value = work.get();
    seconds.merge(phase, (System.nanoTime() - begun) / 1e9, Double::sum);
    return value;
  }

  /** Reports the probability of the states where {@code --truncate} disabled a move, if given. */
  public void truncatedMass(double mass) {
    if (options.truncate().isEmpty()) {
      return;
    }
    result.fact("truncatedMass", Value.of(mass));
    if (mass > result.tolerance()) {
      result.warn(
          "--truncate "
              + options.truncate().getAsInt()
              + " disabled moves in states with probability "
              + Digits.rough(mass)
              + ", which is above the tolerance; these are the truncated model's numbers."
              + " Raise --truncate, and suspect an unstable model if the probability does not fall");
    }
  }

  void finish() {
    seconds.put("total", (System.nanoTime() - start) / 1e9);
    seconds.replaceAll((phase, time) -> Math.round(time * 1000) / 1000.0);
    long supersteps = platform.supersteps() - earlierSupersteps;
    result.run(
        Value.fields()
            .with("engine", Value.of(platform.isSpark() && supersteps > 0 ? "spark" : "embedded"))
            .with("partitions", chain == null ? Value.NONE : Value.of(chain.partitions()))
            .with("supersteps", Value.of(supersteps))
            .with("resumedFrom", Value.NONE)
            .with("seconds", Value.of(seconds)));
    release();
  }

  private void release() {
    if (chain != null) {
      chain.release(engine());
      chain = null;
    }
  }
}
