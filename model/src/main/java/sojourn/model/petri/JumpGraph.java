package sojourn.model.petri;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * A small discrete chain that starts at node 0, and where it comes to rest. Nodes are given in
 * order, each with its weighted jumps; a node without jumps absorbs.
 */
final class JumpGraph {
  /** The jumps of node n are those from {@code starts[n]} up to {@code starts[n + 1]}. */
  private int[] starts = new int[17];

  private int[] targets = new int[16];
  private int[] labels = new int[16];
  private double[] weights = new double[16];
  private double[] mass = new double[16];
  private int[] waiting = new int[16];
  private int[] ready = new int[16];
  private int nodes;
  private int jumps;

  void clear() {
    nodes = 0;
    jumps = 0;
  }

  void addJump(int target, double weight, int label) {
    if (jumps == targets.length) {
      targets = Arrays.copyOf(targets, 2 * jumps);
      labels = Arrays.copyOf(labels, 2 * jumps);
      weights = Arrays.copyOf(weights, 2 * jumps);
    }
    targets[jumps] = target;
    labels[jumps] = label;
    weights[jumps++] = weight;
  }

  void endNode() {
    if (nodes == mass.length) {
      starts = Arrays.copyOf(starts, 2 * nodes + 1);
      mass = new double[2 * nodes];
      waiting = new int[2 * nodes];
      ready = new int[2 * nodes];
    }
    starts[++nodes] = jumps;
  }

  /** After {@link #absorb}, the chance of ending at a node. */
  double chance(int node) {
    return absorbs(node) ? mass[node] : 0;
  }

  private boolean absorbs(int node) {
    return starts[node] == starts[node + 1];
  }

  /** Finds the chances. Returns a node from which none that absorbs can be reached, or else -1. */
  int absorb() {
    Arrays.fill(mass, 0, nodes, 0);
    Arrays.fill(waiting, 0, nodes, 0);
    for (int jump = 0; jump < jumps; jump++) {
      waiting[targets[jump]]++;
    }
    mass[0] = 1;
    ready[0] = 0;
    // In topological order, a node passes its mass on once all of it has arrived.
    int found = waiting[0] == 0 ? 1 : 0;
    for (int done = 0; done < found; done++) {
      int node = ready[done];
      double total = 0;
      for (int jump = starts[node]; jump < starts[node + 1]; jump++) {
        total += weights[jump];
      }
      for (int jump = starts[node]; jump < starts[node + 1]; jump++) {
        mass[targets[jump]] += mass[node] * (weights[jump] / total);
        if (--waiting[targets[jump]] == 0) {
          ready[found++] = targets[jump];
        }
      }
    }
    return found == nodes ? -1 : eliminateLoops();
  }

  /**
   * Takes the nodes that are left, on or behind a loop, in order. A jump back to an earlier one is
   * replaced by that node's own row, which only leads onwards, and the jump to itself is dropped by
   * dividing by the sum of the others. As in GTH elimination nothing is subtracted, so a loop that
   * is left once in 10^12 turns loses no digits.
   */
  private int eliminateLoops() {
    List<Map<Integer, Double>> rows = new ArrayList<>();
    for (int node = 0; node < nodes; node++) {
      if (waiting[node] == 0 || absorbs(node)) {
        rows.add(Map.of());
        continue;
      }
      NavigableMap<Integer, Double> row = new TreeMap<>();
      for (int jump = starts[node]; jump < starts[node + 1]; jump++) {
        row.merge(targets[jump], weights[jump], Double::sum);
      }
      for (Integer back = row.firstKey(); back != null && back < node; back = row.higherKey(back)) {
        if (!absorbs(back)) {
          addTo(row, Objects.requireNonNull(row.remove(back)), rows.get(back));
        }
      }
      row.remove(node);
      if (row.isEmpty()) {
        return node;
      }
      double total = row.values().stream().mapToDouble(Double::doubleValue).sum();
      row.replaceAll((target, weight) -> weight / total);
      rows.add(row);
      for (Map.Entry<Integer, Double> jump : row.entrySet()) {
        mass[jump.getKey()] += mass[node] * jump.getValue();
      }
    }
    return -1;
  }

  private static void addTo(Map<Integer, Double> row, double weight, Map<Integer, Double> onward) {
    onward.forEach((target, chance) -> row.merge(target, weight * chance, Double::sum));
  }

  /** The labels of all jumps that can follow a node, in increasing order. */
  int[] labelsFrom(int start) {
    BitSet found = new BitSet();
    BitSet seen = new BitSet();
    Deque<Integer> queue = new ArrayDeque<>(List.of(start));
    while (!queue.isEmpty()) {
      int node = queue.remove();
      for (int jump = starts[node]; jump < starts[node + 1]; jump++) {
        found.set(labels[jump]);
        if (!seen.get(targets[jump])) {
          seen.set(targets[jump]);
          queue.add(targets[jump]);
        }
      }
    }
    return found.stream().toArray();
  }
}
