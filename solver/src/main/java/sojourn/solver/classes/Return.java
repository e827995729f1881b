package sojourn.solver.classes;

import java.util.BitSet;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Chunk;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Part;
import sojourn.partition.Shards;

/**
 * The cheap proof that a chain is irreducible: every state can return to the initial one. Sweeps
 * mark a state once one of its targets is marked, and so skip most moves and then most states.
 */
final class Return {
  /** Where the way back zigzags for longer than this, a search for components is quicker. */
  private static final int MOST_SWEEPS = 16;

  private static final int MOST_STEPS = 40;

  private Return() {}

  /** False means only that no proof was found. */
  static boolean isCertain(Engine engine, Generator generator) {
    Shards<BitSet> marks = generator.shards();
    double marked = 0;
    for (int steps = 0; steps < MOST_STEPS && marked < generator.states(); steps++) {
      var step = generator.step(engine, "check irreducibility").writing(marks);
      if (steps > 0) {
        step.sending(
            (part, outbox) -> {
              BitSet own = part.read(marks);
              part.read(generator.borders()).offer(row -> own.get(row) ? 1 : 0, outbox);
            },
            marks,
            generator.borders());
      }
      double before = marked;
      marked = step.sum(part -> new double[] {spread(part, generator, marks)})[0];
      if (marked == before || generator.partitions() == 1) {
        break;
      }
    }
    engine.release(marks);
    return marked == generator.states();
  }

  private static int spread(Part part, Generator generator, Shards<BitSet> marks) {
    Block block = part.read(generator.blocks());
    if (!part.has(marks)) {
      part.write(marks, new BitSet(block.columns()));
    }
    BitSet marked = part.edit(marks);
    marked.set(block.initialColumn());
    part.read(generator.borders())
        .takeOffered(part, (column, mark) -> marked.set(column, mark != 0 || marked.get(column)));
    Chunk[] chunks = block.chunks();
    for (Chunk chunk : chunks) {
      Chunk.Remote remote = chunk.remote();
      for (int m = 0; m < remote.rows().length; m++) {
        if (marked.get(remote.columns()[m])) {
          marked.set(chunk.firstRow() + remote.rows()[m]);
        }
      }
    }
    for (int sweeps = 0, before = -1;
        sweeps < MOST_SWEEPS && marked.cardinality() > before;
        sweeps++) {
      before = marked.cardinality();
      for (Chunk chunk : chunks) {
        forward(chunk, marked);
      }
      for (int c = chunks.length - 1; c >= 0; c--) {
        backward(chunks[c], marked);
      }
    }
    return marked.get(0, block.rows()).cardinality();
  }

  private static void forward(Chunk chunk, BitSet marked) {
    int end = chunk.firstRow() + chunk.rows();
    for (int row = chunk.firstRow(); row < end; row++) {
      markIfLeadsBack(chunk, chunk.down(), row, marked);
    }
  }

  private static void backward(Chunk chunk, BitSet marked) {
    for (int row = chunk.firstRow() + chunk.rows() - 1; row >= chunk.firstRow(); row--) {
      markIfLeadsBack(chunk, chunk.up(), row, marked);
    }
  }

  private static void markIfLeadsBack(Chunk chunk, Chunk.Local moves, int row, BitSet marked) {
    if (marked.get(row)) {
      return;
    }
    int r = row - chunk.firstRow();
    for (int m = moves.starts()[r]; m < moves.starts()[r + 1]; m++) {
      if (marked.get(row + chunk.offsets()[moves.codes()[m]])) {
        marked.set(row);
        return;
      }
    }
  }
}
