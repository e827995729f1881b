package sojourn.explorer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import sojourn.explorer.blocks.Block;
import sojourn.explorer.blocks.BlockBuilder;
import sojourn.explorer.blocks.Border;
import sojourn.explorer.blocks.Chunk;
import sojourn.explorer.blocks.Generator;
import sojourn.model.Model;
import sojourn.model.Moves;
import sojourn.model.Successors;
import sojourn.partition.Engine;
import sojourn.partition.Message;
import sojourn.partition.Part;
import sojourn.partition.Shards;

/**
 * Builds the generator in two supersteps. In the first, each block expands its states once more, in
 * order, and notes the targets that lie in other blocks, its ghosts. In the second it tells their
 * owners, so that from then on a message can be bare values.
 */
final class Assembly {
  private final StateList states;
  private final PageTable index;

  /** A page's spare word holds its number in order of appearance. */
  private final PageTable ghosts;

  private Assembly(StateList states) {
    this.states = states;
    index = states.index();
    ghosts = new PageTable(states.words(), 0);
  }

  static Chain of(Engine engine, StateSpace space) {
    int partitions = space.partitions();
    Shards<Block> blocks = Shards.of(partitions);
    Shards<StateList[]> ghosts = Shards.of(partitions);
    Shards<Border> borders = Shards.of(partitions);
    List<Block.Summary> summaries =
        engine
            .step("assemble", partitions)
            .reading(space.lists())
            .writing(blocks, ghosts)
            .run(part -> new Assembly(part.read(space.lists())).build(part, space, blocks, ghosts));
    engine
        .step("route", partitions)
        .sending((part, outbox) -> Search.sendEach(part.read(ghosts), outbox), ghosts)
        .reading(ghosts, space.lists())
        .writing(borders)
        .perform(
            part -> part.write(borders, route(part, part.read(space.lists()), part.read(ghosts))));
    engine.release(ghosts);
    return new Chain(space, Generator.of(blocks, borders, summaries));
  }

  private Block.Summary build(
      Part part, StateSpace space, Shards<Block> blocks, Shards<StateList[]> ghostLists) {
    Model model = space.model().get();
    Successors successors = model.successors();
    Moves moves = new Moves(model.layout());
    BlockBuilder builder = new BlockBuilder(states.size());
    int initial = column(model.initialState(), 0);
    states.forEach(
        (row, state) -> {
          successors.expand(state, moves);
          addRow(moves, builder);
        });
    Numbering numbering = new Numbering(space);
    Block block = builder.build(initial, numbering.ghostCount(), numbering::columnOf);
    part.write(blocks, block);
    part.write(ghostLists, numbering.byOwner);
    return block.summary();
  }

  /** Builds a block only to measure it, a chunk at a time. */
  static Census count(Model model, StateList states) {
    Assembly assembly = new Assembly(states);
    Successors successors = model.successors();
    Moves moves = new Moves(model.layout());
    BlockBuilder builder = new BlockBuilder(states.size());
    List<Census> pieces = new ArrayList<>();
    Consumer<Chunk> measure = chunk -> pieces.add(Census.of(chunk));
    assembly.column(model.initialState(), 0);
    states.forEach(
        (row, state) -> {
          successors.expand(state, moves);
          assembly.addRow(moves, builder);
          builder.drain(measure);
        });
    int[] ghostCount = {0};
    assembly.ghosts.forEach((key, members, page) -> ghostCount[0] += Long.bitCount(members));
    pieces.add(Census.of(builder.build(0, ghostCount[0], mark -> 0), states));
    return Census.sum(pieces);
  }

  private void addRow(Moves moves, BlockBuilder builder) {
    long[] targets = moves.targets();
    for (int m = 0; m < moves.size(); m++) {
      builder.add(column(targets, m * states.words()), moves.rate(m));
    }
    builder.endRow();
  }

  /** A state's row here, or for a ghost a negative mark made of its page's number and its bit. */
  private int column(long[] targets, int offset) {
    int slot = index.find(targets, offset);
    long members = index.members(slot);
    long bit = index.bit(targets, offset);
    return (members & bit) != 0
        ? (int) index.spare(slot) + Long.bitCount(members & (bit - 1))
        : ghostMark(targets, offset, bit);
  }

  private int ghostMark(long[] targets, int offset, long bit) {
    int known = ghosts.pages();
    int slot = ghosts.insert(targets, offset, bit);
    if (ghosts.pages() > known) {
      ghosts.setSpare(slot, known);
    }
    return ~Math.toIntExact(ghosts.spare(slot) * Long.SIZE + Long.numberOfTrailingZeros(bit));
  }

  /** Gives the ghosts their columns: after the block's own rows, by owner and then in order. */
  private final class Numbering {
    private final StateList[] byOwner;
    private final long[] members = new long[ghosts.pages()];
    private final int[] firstRanks = new int[ghosts.pages()];
    private final int[] columns;
    private int ranked;

    Numbering(StateSpace space) {
      StateList.Builder[] builders = StateList.Builder.each(space.partitions(), states.words());
      ghosts.forEach(
          (key, all, page) -> {
            members[(int) page] = all;
            firstRanks[(int) page] = ranked;
            ranked += Long.bitCount(all);
            space.cut().deal(key, all, builders);
          });
      byOwner = Arrays.stream(builders).map(b -> b.build().sorted()).toArray(StateList[]::new);
      columns = new int[ranked];
      int next = states.size();
      for (StateList owned : byOwner) {
        int first = next;
        owned.forEach((row, state) -> columns[rank(column(state, 0))] = first + row);
        next += owned.size();
      }
    }

    int ghostCount() {
      return columns.length;
    }

    int columnOf(int mark) {
      return columns[rank(mark)];
    }

    private int rank(int mark) {
      int page = ~mark / Long.SIZE;
      return firstRanks[page] + Long.bitCount(members[page] & ((1L << ~mark) - 1));
    }
  }

  private static Border route(Part part, StateList own, StateList[] ghostsByOwner) {
    int[] firstGhosts = new int[ghostsByOwner.length + 1];
    firstGhosts[0] = own.size();
    for (int p = 0; p < ghostsByOwner.length; p++) {
      firstGhosts[p + 1] = firstGhosts[p] + ghostsByOwner[p].size();
    }
    int[][] entries = new int[ghostsByOwner.length][0];
    for (Message<StateList> message : part.inbox(StateList.class)) {
      entries[message.from()] = own.rowsOf(message.payload());
    }
    return new Border(firstGhosts, entries);
  }
}
