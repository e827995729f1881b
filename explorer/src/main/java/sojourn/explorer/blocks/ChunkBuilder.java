package sojourn.explorer.blocks;

import java.util.Arrays;

/** Codes rows into a {@link Chunk}, in buffers that serve one chunk after another. */
final class ChunkBuilder {
  private static final int ROOM = Chunk.CAPACITY + 1;
  private static final int HASH_BITS = 17;

  /** An open-addressed table of codes, each plus one, by a hash of the offset and the rate. */
  private final char[] table = new char[1 << HASH_BITS];

  private final int[] offsets = new int[ROOM];
  private final double[] rates = new double[ROOM];
  private final char[] upStarts = new char[ROOM];
  private final char[] downStarts = new char[ROOM];
  private final char[] upCodes = new char[ROOM];
  private final char[] downCodes = new char[ROOM];
  private final char[] remoteRows = new char[ROOM];
  private final int[] remoteColumns = new int[ROOM];
  private final char[] remoteCodes = new char[ROOM];
  private int codes;
  private int rows;
  private int ups;
  private int downs;
  private int remotes;

  boolean hasRoomFor(int moves) {
    return rows < Chunk.CAPACITY && ups + downs + remotes + moves <= Chunk.CAPACITY;
  }

  /** Adds a row of distinct columns, and returns the sum of its rates. */
  double addRow(int row, int blockRows, int[] columns, double[] moveRates, int size) {
    double sum = 0;
    for (int m = 0; m < size; m++) {
      int column = columns[m];
      double rate = moveRates[m];
      sum += rate;
      if (column < 0 || column >= blockRows) {
        remoteRows[remotes] = (char) rows;
        remoteColumns[remotes] = column;
        remoteCodes[remotes++] = code(0, rate);
      } else if (column > row) {
        upCodes[ups++] = code(column - row, rate);
      } else {
        downCodes[downs++] = code(column - row, rate);
      }
    }
    rows++;
    upStarts[rows] = (char) ups;
    downStarts[rows] = (char) downs;
    return sum;
  }

  private char code(int offset, double rate) {
    long key = Double.doubleToRawLongBits(rate) + offset * 0xD6E8FEB86659FD93L;
    int slot = (int) (((key ^ (key >>> 32)) * 0x9E3779B97F4A7C15L) >>> -HASH_BITS);
    for (int entry; (entry = table[slot]) != 0; slot = (slot + 1) & (table.length - 1)) {
      if (offsets[entry - 1] == offset && rates[entry - 1] == rate) {
        return (char) (entry - 1);
      }
    }
    offsets[codes] = offset;
    rates[codes] = rate;
    table[slot] = (char) (codes + 1);
    return (char) codes++;
  }

  /** The chunk that ends before {@code nextRow}. The builder is then empty again. */
  Chunk finish(int nextRow) {
    Chunk chunk =
        new Chunk(
            nextRow - rows,
            Arrays.copyOf(offsets, codes),
            Arrays.copyOf(rates, codes),
            new Chunk.Local(Arrays.copyOf(upStarts, rows + 1), Arrays.copyOf(upCodes, ups)),
            new Chunk.Local(Arrays.copyOf(downStarts, rows + 1), Arrays.copyOf(downCodes, downs)),
            new Chunk.Remote(
                Arrays.copyOf(remoteRows, remotes),
                Arrays.copyOf(remoteColumns, remotes),
                Arrays.copyOf(remoteCodes, remotes)));
    Arrays.fill(table, (char) 0);
    codes = 0;
    rows = 0;
    ups = 0;
    downs = 0;
    remotes = 0;
    return chunk;
  }
}
