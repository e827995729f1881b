package sojourn.solver.aggregation;

import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import java.util.Arrays;
import java.util.List;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Chunk;

/**
 * The probability of some groups of states and the flows between them.
 *
 * @param traffic each group's whole outflow, that to its own states included
 */
public record FlowGraph(
    double[] mass, double[] traffic, int[] sources, int[] targets, double[] flows) {
  /** The flows of x in one block. Without labels for the ghosts, moves to them are left out. */
  static FlowGraph of(Block block, double[] x, int[] labels, int groups) {
    Builder graph = new Builder(groups);
    for (Chunk chunk : block.chunks()) {
      for (int row = chunk.firstRow(); row < chunk.firstRow() + chunk.rows(); row++) {
        graph.mass[labels[row]] += x[row];
        graph.traffic[labels[row]] += x[row] * block.exitRate(row);
      }
      addLocal(chunk, chunk.up(), x, labels, graph);
      addLocal(chunk, chunk.down(), x, labels, graph);
      Chunk.Remote remote = chunk.remote();
      for (int m = 0; m < remote.rows().length && labels.length > block.rows(); m++) {
        int row = chunk.firstRow() + remote.rows()[m];
        graph.add(
            labels[row], labels[remote.columns()[m]], x[row] * chunk.rates()[remote.codes()[m]]);
      }
    }
    return graph.build();
  }

  private static void addLocal(
      Chunk chunk, Chunk.Local moves, double[] x, int[] labels, Builder graph) {
    char[] starts = moves.starts();
    char[] codes = moves.codes();
    for (int r = 0, row = chunk.firstRow(); r < chunk.rows(); r++, row++) {
      for (int m = starts[r]; m < starts[r + 1]; m++) {
        graph.add(
            labels[row], labels[row + chunk.offsets()[codes[m]]], x[row] * chunk.rates()[codes[m]]);
      }
    }
  }

  static FlowGraph sum(List<FlowGraph> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    int[] same = new int[parts.get(0).groups()];
    Arrays.setAll(same, group -> group);
    Builder sum = new Builder(same.length);
    parts.forEach(part -> part.addTo(sum, same));
    return sum.build();
  }

  int groups() {
    return mass.length;
  }

  /** The graph of larger groups, each made of the groups that have its label. */
  FlowGraph merged(int[] labels, int groups) {
    Builder merged = new Builder(groups);
    addTo(merged, labels);
    return merged.build();
  }

  private void addTo(Builder graph, int[] labels) {
    for (int group = 0; group < groups(); group++) {
      graph.mass[labels[group]] += mass[group];
      graph.traffic[labels[group]] += traffic[group];
    }
    for (int e = 0; e < flows.length; e++) {
      graph.add(labels[sources[e]], labels[targets[e]], flows[e]);
    }
  }

  /**
   * Sums flows in an array, all while a full matrix fits in cache and else those between close
   * groups, and the rest in a hash table.
   */
  private static final class Builder {
    private static final int MOST_DENSE_GROUPS = 256;
    private static final int MOST_BANDED_GROUPS = 1 << 14;
    private static final int CLOSE = 4;

    final double[] mass;
    final double[] traffic;
    private final int reach;

    /** For each source, the flows to the groups from {@link #reach} before it to as many after. */
    private final double[] band;

    private final Long2DoubleOpenHashMap pairs = new Long2DoubleOpenHashMap();

    Builder(int groups) {
      mass = new double[groups];
      traffic = new double[groups];
      reach = groups <= MOST_DENSE_GROUPS ? groups : groups <= MOST_BANDED_GROUPS ? CLOSE : 0;
      band = new double[reach == 0 ? 0 : groups * (2 * reach + 1)];
    }

    void add(int source, int target, double flow) {
      if (source == target) {
        return;
      }
      if (Math.abs(target - source) <= reach) {
        band[source * (2 * reach + 1) + reach + target - source] += flow;
      } else if (flow > 0) {
        pairs.addTo((long) source * mass.length + target, flow);
      }
    }

    FlowGraph build() {
      for (int at = 0; at < band.length; at++) {
        if (band[at] > 0) {
          long source = at / (2 * reach + 1);
          pairs.put(source * mass.length + source + at % (2 * reach + 1) - reach, band[at]);
        }
      }
      long[] keys = pairs.keySet().toLongArray();
      Arrays.sort(keys);
      FlowGraph graph =
          new FlowGraph(
              mass, traffic, new int[keys.length], new int[keys.length], new double[keys.length]);
      for (int e = 0; e < keys.length; e++) {
        graph.sources[e] = (int) (keys[e] / mass.length);
        graph.targets[e] = (int) (keys[e] % mass.length);
        graph.flows[e] = pairs.get(keys[e]);
      }
      return graph;
    }
  }
}
