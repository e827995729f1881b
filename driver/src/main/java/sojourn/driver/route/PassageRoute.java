package sojourn.driver.route;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sojourn.driver.output.Digits;
import sojourn.driver.result.Numbers;
import sojourn.driver.result.Point;
import sojourn.driver.result.Result;
import sojourn.driver.result.Value;
import sojourn.explorer.Chain;
import sojourn.model.Model;
import sojourn.solver.passage.Passage;
import sojourn.solver.passage.PassageOptions;
import sojourn.solver.passage.PassageSolution;
import sojourn.solver.passage.PassageTime;

/** From a model to the distribution of a passage time. */
public final class PassageRoute {
  private PassageRoute() {}

  /** Times a passage in the run's model, or in one made from it. */
  public static void solve(Run run, Model model, Passage passage, PassageOptions options) {
    // A target may bound a passage from the initial state, but the long run needs every state.
    if (passage instanceof Passage.Between || passage instanceof Passage.Actions) {
      run.loaded().requireBounded();
    }
    Chain chain = run.explore(passage.watch(model));
    report(
        run,
        options,
        run.timed(
            "solve",
            () -> PassageTime.solve(run.engine(), chain, passage, options, run.progress())));
  }

  public static void report(Run run, PassageOptions options, PassageSolution solution) {
    Result result = run.result();
    result.tolerance(options.solver().tolerance());
    if (solution.lumpedStates() >= 0) {
      result.fact("lumpedStates", Value.of(solution.lumpedStates()));
    }
    result
        .fact("method", Value.of(solution.method()))
        .fact("iterations", Value.of(solution.iterations()))
        .fact("errorEstimate", Value.of(solution.errorEstimate()));
    run.truncatedMass(solution.truncatedMass());
    solution.warnings().forEach(result::warn);
    Map<String, Double> moments = new LinkedHashMap<>();
    moments.put("probability", options.conditional() ? 1 : solution.probability());
    moments.put("mean", solution.mean());
    moments.put("variance", solution.variance());
    Map<String, Double> quantiles = new LinkedHashMap<>();
    for (int q = 0; q < options.levels().length; q++) {
      quantiles.put(Digits.exact(options.levels()[q]), solution.quantiles()[q]);
    }
    result.add(Numbers.of(moments, "passage").exact());
    result.add(Numbers.of(quantiles, "passage", "quantiles").exact());
    for (PassageSolution.Point point : solution.points()) {
      Map<String, Double> values = new LinkedHashMap<>();
      values.put("cdf", point.cdf());
      values.put("pdf", point.pdf());
      result.add(new Point(point.time(), List.of(Numbers.of(values).exact())));
    }
  }
}
