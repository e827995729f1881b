package sojourn.model.network;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Solves the linear traffic equations x = arrivals + xP by eliminating nodes. A node's chance of
 * moving on is summed from its routes, not taken from 1, so feedback near 1 loses no digits.
 *
 * <p>A node that is left with nowhere to go is the last of a set that jobs never leave. It gets the
 * flow 1, which fixes the scale of a closed chain.
 */
final class Visits {
  private final Int2DoubleMap[] out;
  private final Int2DoubleMap[] in;
  private final double[] arrivals;
  private final double[] exits;
  private final List<Integer> traps = new ArrayList<>();
  private final double[] flows;

  Visits(Network network) {
    int size = network.nodes().size();
    out = new Int2DoubleMap[size];
    in = new Int2DoubleMap[size];
    Arrays.setAll(out, n -> new Int2DoubleLinkedOpenHashMap(2));
    Arrays.setAll(in, n -> new Int2DoubleLinkedOpenHashMap(2));
    arrivals = new double[size];
    exits = new double[size];
    Arrays.fill(exits, 1);
    for (int s = 0; s < network.stations().size(); s++) {
      List<Signal> signals = network.signalsAt(s);
      for (int n : network.nodesAt(s)) {
        Node node = network.node(n);
        // Where a signal takes jobs only the traps are of use, and such a node is not in one.
        boolean taken = node.open() && signals.stream().anyMatch(signal -> signal.actsOn(node));
        arrivals[n] = node.arrivals();
        exits[n] = taken ? 1 : node.routing().vanishes();
        for (Route route : node.routing().routes()) {
          link(n, route.to(), route.probability());
        }
      }
    }
    flows = solve();
  }

  double[] flows() {
    return flows;
  }

  /** One node from each set that jobs never leave. */
  List<Integer> traps() {
    return traps;
  }

  private void link(int from, int to, double probability) {
    if (from != to) {
      out[from].put(to, out[from].get(to) + probability);
      in[to].put(from, in[to].get(from) + probability);
    }
  }

  private double[] solve() {
    // Hubs go last, so that their neighbours do not all become linked.
    List<Integer> order =
        IntStream.range(0, out.length)
            .boxed()
            .sorted(Comparator.comparingLong(n -> (long) in[n].size() * out[n].size()))
            .toList();
    double[] onward = new double[out.length];
    for (int node : order) {
      onward[node] = eliminate(node);
    }
    double[] x = new double[out.length];
    for (int place = out.length - 1; place >= 0; place--) {
      int node = order.get(place);
      double inflow = arrivals[node];
      for (Int2DoubleMap.Entry from : in[node].int2DoubleEntrySet()) {
        inflow += x[from.getIntKey()] * from.getDoubleValue();
      }
      x[node] = onward[node] > 0 ? inflow / onward[node] : 1;
    }
    return x;
  }

  /** Routes round a node, and returns its chance of going anywhere but back to itself. */
  private double eliminate(int node) {
    int[] targets = out[node].keySet().toIntArray();
    double[] chances = out[node].values().toDoubleArray();
    double onward = exits[node] + Arrays.stream(chances).sum();
    if (onward == 0) {
      traps.add(node);
    }
    for (int t = 0; t < targets.length; t++) {
      in[targets[t]].remove(node);
      arrivals[targets[t]] += arrivals[node] * chances[t] / onward;
    }
    for (int from : in[node].keySet().toIntArray()) {
      double chance = out[from].remove(node);
      exits[from] += onward == 0 ? chance : chance * exits[node] / onward;
      for (int t = 0; t < targets.length; t++) {
        link(from, targets[t], chance * chances[t] / onward);
      }
    }
    return onward;
  }
}
