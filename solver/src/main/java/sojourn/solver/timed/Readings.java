package sojourn.solver.timed;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sojourn.solver.measures.Reading;

/**
 * The readings of some vectors.
 *
 * @param peaks the most that each quantity is worth in any state, absolutely
 */
record Readings(Reading[] of, double[] peaks) implements Serializable {
  static final Readings NONE = new Readings(new Reading[0], new double[0]);

  /** Adds up the readings of the blocks. */
  static Readings sum(List<Readings> parts) {
    Reading[] sums = parts.get(0).of.clone();
    double[] peaks = parts.get(0).peaks.clone();
    for (Readings part : parts.subList(1, parts.size())) {
      Arrays.setAll(sums, v -> sums[v].plus(1, part.of[v]));
      Arrays.setAll(peaks, q -> Math.max(peaks[q], part.peaks[q]));
    }
    return new Readings(sums, peaks);
  }

  /** The most that some mass, wherever it lies, adds to a quantity. */
  double worth(int quantity, double mass) {
    return mass == 0 ? 0 : mass * peaks[quantity];
  }
}
