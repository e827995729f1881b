package sojourn.driver.report;

import java.util.List;
import java.util.Map;

/**
 * Curves over one axis.
 *
 * @param note says what was left out; may be empty
 * @param x increasing
 * @param marks places on the axis to point out, by label
 * @param bridged whether a curve runs on across an x at which it has no value
 */
record Plot(
    String title,
    String note,
    String axis,
    double[] x,
    List<Curve> curves,
    Map<String, Double> marks,
    boolean logarithmic,
    boolean bridged) {

  /** A value for each x, or NaN. */
  record Curve(String label, double[] y) {}
}
