package sojourn.solver.aggregation;

import java.util.Arrays;

/**
 * Merges the groups of a flow graph in rounds. A group that leaks enough joins the neighbour that
 * it exchanges most with. One that leaks less waits, so the tightest boundaries are the last to go.
 */
final class Merger {
  private static final double FIRST_THRESHOLD = 1e-2;

  private FlowGraph graph;

  /** The current group of each original one. */
  private final int[] labels;

  private final double totalTraffic;
  private final double leastMass;
  private double threshold = FIRST_THRESHOLD;
  private double leastLeak = 1;
  private double leastFlow = 1;
  private double imbalance;

  Merger(FlowGraph graph) {
    this.graph = graph;
    labels = new int[graph.groups()];
    Arrays.setAll(labels, group -> group);
    totalTraffic = Arrays.stream(graph.traffic()).sum();
    leastMass = Aggregation.NEGLIGIBLE * Arrays.stream(graph.mass()).sum();
  }

  /** Merges everything, and tells what resisted most. */
  static Bottleneck bottleneck(FlowGraph graph) {
    Merger merger = new Merger(graph);
    merger.mergeDownTo(1, 0);
    return merger.crossed();
  }

  /** Merges until few enough groups are left, or only those that leak less than {@code limit}. */
  void mergeDownTo(int groups, double limit) {
    while (graph.groups() > groups && graph.flows().length > 0 && threshold >= limit) {
      if (!round()) {
        threshold /= 10;
      }
    }
  }

  int[] labels() {
    return labels;
  }

  int groups() {
    return graph.groups();
  }

  /** The tightest boundary that has been merged away. */
  Bottleneck crossed() {
    return new Bottleneck(leastLeak, leastFlow, imbalance);
  }

  private boolean round() {
    int groups = graph.groups();
    double[] boundary = new double[groups];
    double[] strongest = new double[groups];
    double[] net = new double[groups];
    int[] partner = new int[groups];
    for (int e = 0; e < graph.flows().length; e++) {
      net[graph.sources()[e]] -= graph.flows()[e];
      net[graph.targets()[e]] += graph.flows()[e];
      note(graph.sources()[e], graph.targets()[e], graph.flows()[e], boundary, strongest, partner);
      note(graph.targets()[e], graph.sources()[e], graph.flows()[e], boundary, strongest, partner);
    }
    Forest forest = new Forest(groups);
    boolean merged = false;
    for (int group = 0; group < groups; group++) {
      double leak = boundary[group] / graph.traffic()[group];
      boolean negligible = graph.mass()[group] <= leastMass;
      if (boundary[group] > 0 && (leak >= threshold || negligible)) {
        forest.join(group, partner[group]);
        merged = true;
        if (!negligible) {
          leastLeak = Math.min(leastLeak, leak);
        }
        if (!negligible && leak < Bottleneck.TIGHT) {
          leastFlow = Math.min(leastFlow, boundary[group] / totalTraffic);
          imbalance = Math.max(imbalance, Math.abs(net[group]) / boundary[group]);
        }
      }
    }
    if (merged) {
      int trees = forest.number();
      graph = graph.merged(forest.labels(), trees);
      Arrays.setAll(labels, original -> forest.labels()[labels[original]]);
    }
    return merged;
  }

  private static void note(
      int group, int other, double flow, double[] boundary, double[] strongest, int[] partner) {
    boundary[group] += flow;
    if (flow > strongest[group]) {
      strongest[group] = flow;
      partner[group] = other;
    }
  }
}
