package sojourn.explorer.blocks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import sojourn.model.NoAnswerException;

/** Builds a block row by row. It drops self-loops and adds parallel moves together. */
public final class BlockBuilder {
  private static final int FILTER_BITS = 10;

  private final double[] holdingTimes;
  private final List<Chunk> chunks = new ArrayList<>();
  private final ChunkBuilder chunk = new ChunkBuilder();

  /** By a hash of a column, the last row that had one like it. Most moves thus need no search. */
  private final int[] lastRowWith = new int[1 << FILTER_BITS];

  private int[] columns = new int[64];
  private double[] rates = new double[64];
  private int size;
  private boolean loops;
  private int row;
  private int deadlocks;

  public BlockBuilder(int rows) {
    holdingTimes = new double[rows];
    Arrays.fill(lastRowWith, -1);
  }

  /** Adds a move to the current row. A negative column marks a ghost that is numbered later. */
  public void add(int column, double rate) {
    if (column == row) {
      loops = true;
      return;
    }
    int hash = (column * 0x9E3779B9) >>> -FILTER_BITS;
    if (lastRowWith[hash] == row && addToParallel(column, rate)) {
      return;
    }
    lastRowWith[hash] = row;
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, 2 * size);
      rates = Arrays.copyOf(rates, 2 * size);
    }
    columns[size] = column;
    rates[size++] = rate;
  }

  private boolean addToParallel(int column, double rate) {
    for (int m = 0; m < size; m++) {
      if (columns[m] == column) {
        rates[m] += rate;
        return true;
      }
    }
    return false;
  }

  /** Hands over the chunks that are complete. The block will lack them. */
  public void drain(Consumer<Chunk> taker) {
    chunks.forEach(taker);
    chunks.clear();
  }

  public void endRow() {
    if (!chunk.hasRoomFor(size)) {
      closeChunk();
    }
    double exitRate = chunk.addRow(row, holdingTimes.length, columns, rates, size);
    if (size > 0) {
      if (!(exitRate > 1e-150 && exitRate < 1e150)) {
        throw new NoAnswerException(
            "a state is left at the rate "
                + exitRate
                + ", which is beyond the range that can be"
                + " solved; choose another unit of time");
      }
      holdingTimes[row] = 1 / exitRate;
    } else if (!loops) {
      deadlocks++;
    }
    row++;
    size = 0;
    loops = false;
  }

  private void closeChunk() {
    if (size > Chunk.CAPACITY) {
      throw new NoAnswerException("a state has moves to more than 65,535 other states");
    }
    chunks.add(chunk.finish(row));
  }

  /**
   * Ends the block.
   *
   * @param columnOf the column that each negative mark stands for
   */
  public Block build(int initialColumn, int ghosts, IntUnaryOperator columnOf) {
    closeChunk();
    for (Chunk each : chunks) {
      int[] remote = each.remote().columns();
      for (int m = 0; m < remote.length; m++) {
        remote[m] = remote[m] < 0 ? columnOf.applyAsInt(remote[m]) : remote[m];
      }
    }
    return new Block(
        chunks.toArray(Chunk[]::new),
        holdingTimes,
        Math.addExact(holdingTimes.length, ghosts),
        initialColumn < 0 ? columnOf.applyAsInt(initialColumn) : initialColumn,
        deadlocks);
  }
}
