package sojourn.solver.aggregation;

import java.io.Serializable;

/**
 * The set of states that is hardest to leave. An error in its probability causes a residual that is
 * only {@code leak} times as large, and takes about 1 / {@code leak} sweeps to go.
 *
 * @param leak the flow across its boundary, as a share of the flow inside it
 * @param flow the least flow across the boundary of such a set, as a share of all flow
 * @param imbalance the largest net flow across such a boundary, as a share of the flow both ways
 */
public record Bottleneck(double leak, double flow, double imbalance) implements Serializable {
  public static final Bottleneck NONE = new Bottleneck(1, 1, 0);

  /** A set that leaks less holds its errors for longer than iterations run. */
  public static final double TIGHT = 1e-4;

  public boolean tight() {
    return leak < TIGHT;
  }
}
