package sojourn.explorer.blocks;

/**
 * A run of a block's rows with at most 65,535 moves. In sorted states the same few kinds of move
 * recur, so each is stored as a two-byte code for its rate and its offset, column minus row.
 *
 * <p>Rows 10 to 12 of a queue with arrivals at 2 and service at 3:
 *
 * <pre>
 * offsets [+1, -1]   up   starts [0, 1, 2, 3]  codes [0, 0, 0]
 * rates   [ 2,  3]   down starts [0, 1, 2, 3]  codes [1, 1, 1]
 * </pre>
 *
 * @param up the moves to later rows of the block, which a forward sweep follows
 * @param down the moves to earlier rows
 * @param remote the moves to ghosts
 */
public record Chunk(
    int firstRow, int[] offsets, double[] rates, Local up, Local down, Remote remote) {
  /** The most moves, and the most rows, in a chunk. */
  public static final int CAPACITY = Character.MAX_VALUE;

  /**
   * Row {@code r} of the chunk has the codes from {@code starts[r]} up to {@code starts[r + 1]}.
   */
  public record Local(char[] starts, char[] codes) {}

  /** Moves one by one, in the order of their rows within the chunk. A code gives only the rate. */
  public record Remote(char[] rows, int[] columns, char[] codes) {
    int firstOf(int row) {
      int low = 0;
      for (int high = rows.length; low < high; ) {
        int middle = (low + high) >>> 1;
        if (rows[middle] < row) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low;
    }
  }

  public int rows() {
    return up.starts.length - 1;
  }

  int transitions() {
    return up.codes.length + down.codes.length + remote.codes.length;
  }

  /** Visits a row's moves, given its first remote one, and returns the next row's. */
  int forEachMove(int r, int firstRemote, Block.Visitor visitor) {
    int row = firstRow + r;
    for (int m = down.starts[r]; m < down.starts[r + 1]; m++) {
      visitor.visit(row, row + offsets[down.codes[m]], rates[down.codes[m]]);
    }
    for (int m = up.starts[r]; m < up.starts[r + 1]; m++) {
      visitor.visit(row, row + offsets[up.codes[m]], rates[up.codes[m]]);
    }
    int m = firstRemote;
    for (; m < remote.rows.length && remote.rows[m] == r; m++) {
      visitor.visit(row, remote.columns[m], rates[remote.codes[m]]);
    }
    return m;
  }
}
