package sojourn.solver.aggregation;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Chunk;

/**
 * One block's states as a landscape, in which a state's height is the flow through it. Heights are
 * rounded to powers of four, so that noise makes no peaks.
 *
 * @param levels each column's height, negated unless it is known to drain to the highest peak
 */
record Terrain(Block block, short[] levels) {
  /** A rarer move does not count as a way uphill. */
  static final double LEAST_JUMP_PROBABILITY = 0.01;

  /** The level of a state with no flow. It drains anywhere, and nothing climbs to it. */
  private static final short EMPTY = 1;

  static Terrain of(Block block, double[] x) {
    Terrain terrain = new Terrain(block, new short[block.columns()]);
    for (Chunk chunk : block.chunks()) {
      terrain.survey(x, chunk.firstRow(), chunk.firstRow() + chunk.rows());
    }
    return terrain;
  }

  private void survey(double[] x, int from, int to) {
    for (int row = from; row < to; row++) {
      // The odd factor keeps a uniform distribution over 2^k states off the edge of a step.
      int height = (Math.getExponent(1.37 * x[row] * block.exitRate(row)) >> 1) + 600;
      levels[row] = x[row] > 0 ? (short) -height : EMPTY;
    }
  }

  /** A highest row; the block must have one. */
  int summit() {
    int summit = 0;
    for (int row = 0; row < block.rows(); row++) {
      summit = levels[row] < levels[summit] ? row : summit;
    }
    return summit;
  }

  /** Joins each state to the next on its way uphill, and all that drain to each other. */
  Forest climb() {
    Forest forest = new Forest(block.rows());
    int drained = -1;
    for (Chunk chunk : block.chunks()) {
      drained = climb(chunk, forest, drained);
    }
    return forest;
  }

  private int climb(Chunk chunk, Forest forest, int firstDrained) {
    int drained = firstDrained;
    for (int r = 0, row = chunk.firstRow(); r < chunk.rows(); r++, row++) {
      if (levels[row] < 0) {
        forest.join(row, uphill(chunk, r));
      } else {
        drained = drained < 0 ? row : drained;
        forest.join(row, drained);
      }
    }
    return drained;
  }

  /** The target of a row's fastest move uphill, or the row itself. Ties go to the later row. */
  private int uphill(Chunk chunk, int r) {
    int row = chunk.firstRow() + r;
    int best = row;
    double bestRate = LEAST_JUMP_PROBABILITY * block.exitRate(row);
    for (int direction = 0; direction < 2; direction++) {
      Chunk.Local moves = direction == 0 ? chunk.up() : chunk.down();
      int lowest = -levels[row] + direction;
      for (int m = moves.starts()[r]; m < moves.starts()[r + 1]; m++) {
        int code = moves.codes()[m];
        if (chunk.rates()[code] > bestRate
            && Math.abs(levels[row + chunk.offsets()[code]]) >= lowest) {
          bestRate = chunk.rates()[code];
          best = row + chunk.offsets()[code];
        }
      }
    }
    return best;
  }

  /** Cuts groups of rows by height, in place, and returns how many there are then. */
  int terrace(int[] labels) {
    Int2IntOpenHashMap terraces = new Int2IntOpenHashMap();
    for (int row = 0; row < labels.length; row++) {
      int key = labels[row] << Character.SIZE | (char) levels[row];
      terraces.putIfAbsent(key, terraces.size());
      labels[row] = terraces.get(key);
    }
    return terraces.size();
  }
}
