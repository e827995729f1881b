package sojourn.solver.aggregation;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The jump chain between groups, factored once so that it can balance any surplus. The heaviest
 * group absorbs, which makes the system regular. As in GTH, a pivot is the sum of what is left of
 * its row, so the factors are found without subtracting.
 *
 * @param groups those that take part, the heaviest not among them
 * @param outflows of each of those
 * @param band row k has the factors' columns from k - reach to k + reach, with its pivot between
 */
public record CoarseChain(int[] groups, double[] outflows, double[] shares, double[][] band) {

  static CoarseChain of(FlowGraph graph) {
    double[] mass = graph.mass();
    double total = Arrays.stream(mass).sum();
    int heaviest = IntStream.range(0, mass.length).reduce(0, (a, b) -> mass[b] > mass[a] ? b : a);
    double[] outflows = new double[mass.length];
    for (int e = 0; e < graph.flows().length; e++) {
      outflows[graph.sources()[e]] += graph.flows()[e];
    }
    int[] groups =
        IntStream.range(0, mass.length)
            .filter(
                g -> g != heaviest && outflows[g] > 0 && mass[g] > Aggregation.NEGLIGIBLE * total)
            .toArray();
    int[] index = new int[mass.length];
    Arrays.setAll(index, g -> Arrays.binarySearch(groups, g));
    int reach = 0;
    for (int e = 0; e < graph.flows().length; e++) {
      int from = index[graph.sources()[e]];
      int to = index[graph.targets()[e]];
      reach = from < 0 || to < 0 ? reach : Math.max(reach, Math.abs(to - from));
    }
    double[][] band = new double[groups.length][2 * reach + 1];
    for (int e = 0; e < graph.flows().length; e++) {
      int from = index[graph.sources()[e]];
      int to = index[graph.targets()[e]];
      if (from >= 0) {
        // Until a row is eliminated, its middle holds the chance of being absorbed.
        band[from][to < 0 ? reach : reach + to - from] += graph.flows()[e] / outflows[groups[from]];
      }
    }
    factor(band, reach);
    return new CoarseChain(
        groups, outflows, Arrays.stream(mass).map(m -> m / total).toArray(), band);
  }

  private static void factor(double[][] band, int reach) {
    for (int k = 0; k < band.length; k++) {
      double[] row = band[k];
      double absorbed = row[reach];
      for (int j = reach + 1; j < row.length; j++) {
        row[reach] += row[j];
      }
      for (int below = 1; below <= reach && k + below < band.length; below++) {
        double[] other = band[k + below];
        double multiple = row[reach] > 0 ? other[reach - below] / row[reach] : 0;
        other[reach - below] = multiple;
        if (multiple > 0) {
          double middle = other[reach];
          for (int j = reach + 1; j < row.length; j++) {
            other[j - below] += multiple * row[j];
          }
          other[reach] = middle + multiple * absorbed;
        }
      }
    }
  }

  /** By what share of itself each group must grow to pass on its net inflow. The total stays. */
  double[] growthToBalance(double[] surplus) {
    double[] extra = new double[groups.length];
    Arrays.setAll(extra, k -> surplus[groups[k]]);
    int reach = band.length == 0 ? 0 : band[0].length / 2;
    for (int k = 0; k < extra.length; k++) {
      double[] row = band[k];
      double flow = row[reach] > 0 ? extra[k] / row[reach] : 0;
      extra[k] = flow;
      for (int j = 1, last = Math.min(reach, extra.length - 1 - k); j <= last; j++) {
        extra[k + j] += flow * row[reach + j];
      }
    }
    double[] growth = new double[surplus.length];
    double mean = 0;
    for (int k = extra.length - 1; k >= 0; k--) {
      double[] row = band[k];
      double flow = extra[k];
      for (int j = Math.min(reach, k); j > 0; j--) {
        extra[k - j] += flow * row[reach - j];
      }
      growth[groups[k]] = flow / outflows[groups[k]];
      mean += growth[groups[k]] * shares[groups[k]];
    }
    for (int group = 0; group < growth.length; group++) {
      growth[group] -= mean;
    }
    return growth;
  }
}
