package sojourn.solver;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import sojourn.solver.measures.Tally;

/** The numbers that a method reached, and how. */
record Outcome(
    Tally tally, String method, double residual, double errorEstimate, double[] history) {
  /** Elimination has only rounding errors, which add up like a random walk. */
  static Outcome exact(Tally tally, double residual, long states) {
    return new Outcome(
        tally, "gth", residual, Math.ulp(1.0) * (4 + Math.sqrt((double) states)), new double[0]);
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
