package sojourn.driver.route;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sojourn.driver.result.Numbers;
import sojourn.driver.result.Point;
import sojourn.driver.result.Result;
import sojourn.driver.result.Value;
import sojourn.explorer.Chain;
import sojourn.partition.Shards;
import sojourn.partition.files.Location;
import sojourn.solver.SteadyOptions;
import sojourn.solver.timed.Transient;
import sojourn.solver.timed.TransientSolution;

/** From a model to its numbers at some times. */
public final class TransientRoute {
  private TransientRoute() {}

  public static void solve(
      Run run,
      double[] times,
      SteadyOptions options,
      boolean lump,
      @Nullable Location distribution) {
    Result result = run.result();
    result.tolerance(options.tolerance());
    run.loaded().requireBounded();
    Chain chain = lump ? run.lumped() : run.chain();
    Shards<double[]> x = distribution == null ? null : chain.generator().shards();
    TransientSolution solution =
        run.timed(
            "solve", () -> Transient.solve(run.engine(), chain, times, x, options, run.progress()));
    result
        .fact("method", Value.of(solution.method()))
        .fact("iterations", Value.of(solution.iterations()))
        .fact("errorEstimate", Value.of(solution.errorEstimate()));
    if (solution.settled()) {
      result.explain(
          List.of("The distribution reached its limit, which stands for all later steps."));
    }
    double truncated = 0;
    for (TransientSolution.Moment moment : solution.moments()) {
      List<Numbers> numbers = new ArrayList<>(Numbers.of(moment.figures()));
      numbers.addAll(Numbers.of(moment.accumulated(), "accumulated"));
      result.add(new Point(moment.time(), numbers));
      truncated = Math.max(truncated, moment.truncatedMass());
    }
    run.truncatedMass(truncated);
    if (distribution != null && x != null) {
      run.writeDistribution(x, distribution);
      run.engine().release(x);
    }
  }
}
