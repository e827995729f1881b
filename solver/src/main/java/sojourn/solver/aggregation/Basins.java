package sojourn.solver.aggregation;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Chunk;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Shards;

/**
 * Groups that never span a bottleneck, found from the current vector alone.
 *
 * <p>Take the flow through each state as a height. Each state joins its likeliest successor among
 * those uphill, unless even that move is rare. A set that is hard to leave, whether behind slow
 * moves or behind a valley of improbable states, thus keeps a peak of its own. Aggregating over the
 * basins of the peaks gives such sets their right probabilities, which sweeps cannot do.
 *
 * @param hidden the tightest boundary inside a group, where there were too many basins to keep
 */
public record Basins(Aggregation.Correction correction, Bottleneck hidden) {
  private static final double LEAST_JUMP_PROBABILITY = 0.01;

  /** Beyond this many in a block, basins that leak freely are merged. */
  private static final int FEW = 128;

  /**
   * Beyond this many in all, the aggregated chain may be too large to solve, and any are merged.
   */
  private static final int MANY = 4096;

  private record Found(int groups, Bottleneck hidden) implements Serializable {}

  /**
   * Corrects x by aggregation over its basins.
   *
   * @param floor the least share of the flow that x has been made accurate for
   * @param terraced whether to cut each basin by height too, which resolves a wide valley
   */
  public static Basins correct(
      Engine engine, Generator generator, Shards<double[]> x, double floor, boolean terraced) {
    Shards<int[]> local = generator.shards();
    int most = Math.max(1, MANY / generator.partitions());
    List<Found> found =
        generator
            .step(engine, "find basins")
            .reading(x)
            .writing(local)
            .run(
                part -> {
                  Block block = part.read(generator.blocks());
                  short[] heights = heights(block, part.read(x));
                  Forest forest = climb(block, part.read(x), heights);
                  int peaks = forest.number();
                  part.write(local, forest.labels());
                  Found basins = merge(block, part.read(x), forest.labels(), peaks, most);
                  return terraced && basins.groups <= FEW
                      ? new Found(terrace(forest.labels(), heights), basins.hidden)
                      : basins;
                });
    int[] firstGroups = new int[found.size() + 1];
    Bottleneck hidden = Bottleneck.NONE;
    for (int p = 0; p < found.size(); p++) {
      firstGroups[p + 1] = firstGroups[p] + found.get(p).groups;
      hidden = found.get(p).hidden.leak() < hidden.leak() ? found.get(p).hidden : hidden;
    }
    Grouping.Labelling numbered =
        part -> {
          int[] labels = Arrays.copyOf(part.read(local), part.read(generator.borders()).columns());
          int first = firstGroups[part.index()];
          Arrays.setAll(labels, row -> labels[row] + first);
          return labels;
        };
    Grouping grouping = Grouping.of(engine, generator, firstGroups[found.size()], numbered, local);
    engine.release(local);
    Aggregation.Correction correction =
        Aggregation.correctAbove(floor, engine, generator, grouping, x);
    grouping.release(engine);
    return new Basins(correction, hidden);
  }

  /**
   * Heights are rounded to powers of four and ties go to the later row, so noise makes no peaks.
   */
  private static short[] heights(Block block, double[] x) {
    short[] heights = new short[block.rows()];
    for (int row = 0; row < heights.length; row++) {
      heights[row] = (short) (Math.getExponent(1.37 * x[row] * block.exitRate(row)) >> 1);
    }
    return heights;
  }

  private static int terrace(int[] labels, short[] heights) {
    Int2IntOpenHashMap terraces = new Int2IntOpenHashMap();
    for (int row = 0; row < labels.length; row++) {
      int key = labels[row] << Character.SIZE | (char) heights[row];
      terraces.putIfAbsent(key, terraces.size());
      labels[row] = terraces.get(key);
    }
    return terraces.size();
  }

  private static Forest climb(Block block, double[] x, short[] heights) {
    Forest forest = new Forest(block.rows());
    int empty = -1;
    for (Chunk chunk : block.chunks()) {
      for (int r = 0, row = chunk.firstRow(); r < chunk.rows(); r++, row++) {
        if (x[row] > 0) {
          forest.join(row, uphill(chunk, r, heights, LEAST_JUMP_PROBABILITY * block.exitRate(row)));
        } else {
          empty = empty < 0 ? row : empty;
          forest.join(row, empty);
        }
      }
    }
    return forest;
  }

  /** The target of a row's fastest move uphill, or the row itself. */
  private static int uphill(Chunk chunk, int r, short[] heights, double leastRate) {
    int row = chunk.firstRow() + r;
    int best = row;
    double bestRate = leastRate;
    for (int direction = 0; direction < 2; direction++) {
      Chunk.Local moves = direction == 0 ? chunk.up() : chunk.down();
      int lowest = heights[row] + direction;
      for (int m = moves.starts()[r]; m < moves.starts()[r + 1]; m++) {
        int code = moves.codes()[m];
        if (chunk.rates()[code] > bestRate && heights[row + chunk.offsets()[code]] >= lowest) {
          bestRate = chunk.rates()[code];
          best = row + chunk.offsets()[code];
        }
      }
    }
    return best;
  }

  private static Found merge(Block block, double[] x, int[] labels, int peaks, int most) {
    if (peaks <= Math.min(FEW, most)) {
      return new Found(peaks, Bottleneck.NONE);
    }
    Merger merger = new Merger(FlowGraph.of(block, x, labels, peaks));
    merger.mergeDownTo(Math.min(FEW, most), 5e-3);
    merger.mergeDownTo(most, 0);
    Arrays.setAll(labels, row -> merger.labels()[labels[row]]);
    return new Found(merger.groups(), merger.crossed());
  }
}
