package sojourn.solver.uniformization;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Chunk;

/**
 * One block's rows of I + Q / rate, recoded for many products. Unlike a sweep, a product may take
 * the moves in any order. In sorted states the same move recurs in row after row, or at regular
 * intervals, and such a run is one tight loop that looks nothing up.
 */
public record Jumps(Strip[] strips, double[] stay) {
  /** Adding and then subtracting this rounds away what would become subnormal, and so slow. */
  private static final double FLUSH = 1e-264;

  /** A shorter run costs more to set up than its moves do one by one. */
  private static final int SHORTEST_RUN = 6;

  /**
   * The rows of one chunk, with its codes.
   *
   * @param runs a code, a first row, a stride and a count for each
   * @param singles for each other move, its row in the chunk in the high half and its code
   */
  public record Strip(
      int first,
      int end,
      int[] offsets,
      double[] chances,
      int[] runs,
      int[] singles,
      Chunk.Remote remote) {}

  static Jumps of(Block block, double rate) {
    double[] stay = new double[block.rows()];
    Arrays.setAll(stay, row -> Math.max(0, 1 - block.exitRate(row) / rate));
    return new Jumps(
        Arrays.stream(block.chunks()).map(chunk -> strip(chunk, rate)).toArray(Strip[]::new), stay);
  }

  private static Strip strip(Chunk chunk, double rate) {
    int codes = chunk.rates().length;
    int[] ends = new int[codes + 1];
    Chunk.Local[] sides = {chunk.up(), chunk.down()};
    for (Chunk.Local side : sides) {
      for (char code : side.codes()) {
        ends[code + 1]++;
      }
    }
    for (int code = 0; code < codes; code++) {
      ends[code + 1] += ends[code];
    }
    int[] rows = new int[ends[codes]];
    for (Chunk.Local side : sides) {
      sortByCode(side, ends, rows);
    }
    IntArrayList runs = new IntArrayList();
    IntArrayList singles = new IntArrayList();
    for (int code = 0; code < codes; code++) {
      findRuns(code, rows, code == 0 ? 0 : ends[code - 1], ends[code], runs, singles);
    }
    return new Strip(
        chunk.firstRow(),
        chunk.firstRow() + chunk.rows(),
        chunk.offsets(),
        Arrays.stream(chunk.rates()).map(own -> own / rate).toArray(),
        runs.toIntArray(),
        singles.toIntArray(),
        chunk.remote());
  }

  private static void sortByCode(Chunk.Local moves, int[] next, int[] rows) {
    char[] starts = moves.starts();
    for (int r = 0; r + 1 < starts.length; r++) {
      for (int m = starts[r]; m < starts[r + 1]; m++) {
        rows[next[moves.codes()[m]]++] = r;
      }
    }
  }

  /** Splits the rows that have one move, which are in order, into runs and single ones. */
  private static void findRuns(
      int code, int[] rows, int from, int to, IntArrayList runs, IntArrayList singles) {
    for (int at = from; at < to; ) {
      int stride = at + 1 < to ? rows[at + 1] - rows[at] : 1;
      int end = at + 1;
      while (end < to && rows[end] - rows[end - 1] == stride) {
        end++;
      }
      if (end - at >= SHORTEST_RUN) {
        runs.addElements(runs.size(), new int[] {code, rows[at], stride, end - at});
        at = end;
      } else {
        singles.add(rows[at++] << Character.SIZE | code);
      }
    }
  }

  /**
   * Moves the mass of x one step on into y, which is all zeros, and leaves x all zeros. A strip is
   * looked at, moved and cleared while it is in the cache, so a step is one pass over x.
   */
  void apply(double[] x, double[] y, Walk.Rows look) {
    for (Strip strip : strips) {
      if (!isZero(x, strip.first, strip.end)) {
        look.at(strip.first, strip.end);
        keep(x, y, strip.first, strip.end);
        pushRuns(strip, x, y);
        pushSingles(strip, x, y);
        pushRemote(strip, x, y);
        Arrays.fill(x, strip.first, strip.end, 0);
      }
    }
    Arrays.fill(x, stay.length, x.length, 0);
  }

  private static boolean isZero(double[] x, int from, int to) {
    for (int row = from; row < to; row++) {
      if (x[row] != 0) {
        return false;
      }
    }
    return true;
  }

  private void keep(double[] x, double[] y, int from, int to) {
    double[] chances = stay;
    for (int row = from; row < to; row++) {
      double value = x[row] + FLUSH - FLUSH;
      x[row] = value;
      y[row] += value * chances[row];
    }
  }

  private static void pushRuns(Strip strip, double[] x, double[] y) {
    int[] runs = strip.runs;
    for (int at = 0; at < runs.length; at += 4) {
      int offset = strip.offsets[runs[at]];
      double chance = strip.chances[runs[at]];
      int row = strip.first + runs[at + 1];
      int stride = runs[at + 2];
      int end = row + stride * runs[at + 3];
      if (stride == 1) {
        for (; row < end; row++) {
          y[row + offset] += chance * x[row];
        }
      } else {
        for (; row < end; row += stride) {
          y[row + offset] += chance * x[row];
        }
      }
    }
  }

  private static void pushSingles(Strip strip, double[] x, double[] y) {
    int[] offsets = strip.offsets;
    double[] chances = strip.chances;
    for (int single : strip.singles) {
      int row = strip.first + (single >>> Character.SIZE);
      int code = (char) single;
      y[row + offsets[code]] += chances[code] * x[row];
    }
  }

  private static void pushRemote(Strip strip, double[] x, double[] y) {
    char[] rows = strip.remote.rows();
    char[] codes = strip.remote.codes();
    int[] columns = strip.remote.columns();
    for (int m = 0; m < rows.length; m++) {
      y[columns[m]] += strip.chances[codes[m]] * x[strip.first + rows[m]];
    }
  }
}
