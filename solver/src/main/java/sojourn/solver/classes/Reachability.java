package sojourn.solver.classes;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.Border;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Message;
import sojourn.partition.Part;
import sojourn.partition.Shards;

/** Grows a set of rows along the moves, or against them. Marks on ghosts are left behind too. */
public final class Reachability {
  private Reachability() {}

  /** Marks every row that a marked row leads to. */
  public static void forward(Engine engine, Generator generator, Shards<BitSet> marks) {
    boolean changed = true;
    for (boolean first = true; changed; first = false) {
      boolean all = first;
      changed =
          generator
                  .step(engine, "search forward")
                  .sending(
                      (part, outbox) -> {
                        BitSet own = part.read(marks);
                        part.read(generator.borders()).push(column -> own.get(column) ? 1 : 0, outbox);
                      },
                      marks,
                      generator.borders())
                  .writing(marks)
                  .run(part -> search(part, generator, part.edit(marks), all))
                  .contains(true)
              && generator.partitions() > 1;
    }
  }

  private static boolean search(Part part, Generator generator, BitSet marked, boolean all) {
    Block block = part.read(generator.blocks());
    IntArrayList open = new IntArrayList();
    if (all) {
      marked.stream().filter(row -> row < block.rows()).forEach(open::add);
    }
    Block.Visitor enter =
        (from, column, rate) -> {
          if (!marked.get(column)) {
            marked.set(column);
            if (column < block.rows()) {
              open.add(column);
            }
          }
        };
    for (Message<double[]> message : part.inbox(double[].class)) {
      int[] rows = part.read(generator.borders()).entries()[message.from()];
      for (int i = 0; i < rows.length; i++) {
        if (message.payload()[i] != 0) {
          enter.visit(-1, rows[i], 0);
        }
      }
    }
    boolean any = !open.isEmpty();
    while (!open.isEmpty()) {
      block.forEachMove(open.popInt(), enter);
    }
    return any;
  }

  /** Marks every row that leads to a marked row. Returns whether that is every row. */
  public static boolean backward(Engine engine, Generator generator, Shards<BitSet> marks) {
    double marked = -1;
    for (double before = -2; marked > before && marked < generator.states(); ) {
      before = marked;
      marked =
          generator
              .step(engine, "search backward")
              .sending(
                  (part, outbox) -> {
                    BitSet own = part.read(marks);
                    part.read(generator.borders()).offer(row -> own.get(row) ? 1 : 0, outbox);
                  },
                  marks,
                  generator.borders())
              .writing(marks)
              .sum(part -> new double[] {spread(part, generator, part.edit(marks))})[0];
    }
    return marked == generator.states();
  }

  private static int spread(Part part, Generator generator, BitSet marked) {
    Block block = part.read(generator.blocks());
    Border border = part.read(generator.borders());
    border.takeOffered(part, (column, mark) -> marked.set(column, mark != 0));
    if (!Return.sweep(block, marked)) {
      double[] values = new double[block.columns()];
      marked.stream().forEach(column -> values[column] = 1);
      Condensation.of(block).spreadBackward(values);
      for (int row = 0; row < block.rows(); row++) {
        marked.set(row, values[row] != 0);
      }
    }
    return marked.get(0, block.rows()).cardinality();
  }
}
