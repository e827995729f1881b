package sojourn.solver.aggregation;

import java.util.Arrays;

/** Disjoint sets in one array, which ends as the number of each element's set. */
final class Forest {
  /** No element's parent comes after it. */
  private final int[] parents;

  Forest(int size) {
    parents = new int[size];
    Arrays.setAll(parents, element -> element);
  }

  void join(int a, int b) {
    int rootA = root(a);
    int rootB = root(b);
    parents[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
  }

  private int root(int element) {
    int at = element;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Numbers the sets from 0 and returns their count. Nothing can be joined afterwards. */
  int number() {
    int sets = 0;
    for (int element = 0; element < parents.length; element++) {
      parents[element] = parents[element] == element ? sets++ : parents[parents[element]];
    }
    return sets;
  }

  int[] labels() {
    return parents;
  }
}
