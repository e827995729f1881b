package sojourn.solver;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import sojourn.solver.measures.Tally;

/** The numbers that a method reached, and how. */
record Outcome(
    Tally tally, String method, double residual, double errorEstimate, double[] history) {
  /** No estimate is below that of the rounding errors, which add up like a random walk. */
  static Outcome of(Tally tally, String method, double residual, double estimate, long states) {
    double rounding = Math.ulp(0.5) * (4 + Math.sqrt((double) states));
    return new Outcome(tally, method, residual, Math.max(estimate, rounding), new double[0]);
  }

  static Outcome exact(Tally tally, double residual, long states) {
    return of(tally, "gth", residual, 0, states);
  }

  Outcome reachedBy(double[] residuals) {
    return new Outcome(tally, method, residual, errorEstimate, residuals);
  }

  /** This outcome, with the error and the work of a stage that it rests on. */
  Outcome after(Outcome earlier) {
    return new Outcome(
        tally,
        history.length > 0 ? method : earlier.method,
        Math.max(residual, earlier.residual),
        errorEstimate + earlier.errorEstimate,
        DoubleStream.concat(Arrays.stream(earlier.history), Arrays.stream(history)).toArray());
  }
}
