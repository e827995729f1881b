package sojourn.solver.passage;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import sojourn.explorer.Chain;
import sojourn.explorer.StateSpace;
import sojourn.explorer.blocks.Generator;
import sojourn.model.Field;
import sojourn.model.Model;
import sojourn.model.Quantity;
import sojourn.model.expression.Expr;
import sojourn.model.expression.Operator;
import sojourn.model.source.InputException;
import sojourn.partition.Engine;
import sojourn.partition.Progress;
import sojourn.partition.Shards;
import sojourn.solver.Remeasured;
import sojourn.solver.SteadyOptions;
import sojourn.solver.SteadySolution;
import sojourn.solver.SteadyState;
import sojourn.solver.aggregation.Grouping;
import sojourn.solver.uniformization.Start;

/** Turns each kind of passage, on the chain that watches it, into an {@link Absorbing} one. */
final class Preparation {
  private final Engine engine;
  private final Chain chain;
  private final Generator generator;
  private final SteadyOptions options;
  private final Progress progress;
  private final Ledger ledger;

  /** What entering a state does to a passage: one of the first three fates. */
  private interface Entry extends Serializable {
    int fate(long[] state);
  }

  Preparation(Engine engine, Chain chain, SteadyOptions options, Progress progress, Ledger ledger) {
    this.engine = engine;
    this.chain = chain;
    this.generator = chain.generator();
    this.options = options;
    this.progress = progress;
    this.ledger = ledger;
  }

  /** The result's chain is this one, or a new one that the caller releases. */
  Absorbing of(Passage passage) {
    if (passage instanceof Passage.Between between) {
      return between(between);
    } else if (passage instanceof Passage.Actions actions) {
      return actions(actions);
    } else if (passage instanceof Passage.Tagged tagged) {
      return tagged(tagged);
    }
    Halting model = (Halting) chain.model();
    Shards<double[]> start = Start.initial(engine, chain);
    if (passage instanceof Passage.Weighted weighted) {
      Shards<double[]> initial = start;
      StateSpace space = chain.space();
      start =
          Start.weighed(
              engine,
              chain,
              initial,
              (state, value, exit) ->
                  weighted.start().of(((Halting) space.model().get()).inner(), state));
      engine.release(initial);
      require(start, "no state that the model reaches has any weight at the start");
    }
    return Absorbing.of(
        engine,
        chain,
        start,
        goals(model.target()),
        passage instanceof Passage.First && !model.startsAtRandom());
  }

  private Shards<BitSet> goals(Condition target) {
    Shards<BitSet> goals = generator.shards();
    StateSpace space = chain.space();
    engine
        .step("mark targets", chain.partitions())
        .reading(space.lists())
        .writing(goals)
        .perform(
            part -> {
              BitSet marks = new BitSet();
              part.read(space.lists()).forEach((row, state) -> marks.set(row, target.holds(state)));
              part.write(goals, marks);
            });
    return goals;
  }

  /** A state is visited as often as it is left: its probability times its exit rate. */
  private Absorbing between(Passage.Between passage) {
    Model model = chain.model();
    Condition source = new Condition(model, passage.source(), "source");
    Condition target = new Condition(model, passage.target(), "target");
    Expr inSource = Expr.of(Operator.UNEQUAL, source.bound(), Expr.of(0));
    Shards<double[]> any = Start.initial(engine, chain);
    Shards<double[]> sources =
        Start.weighed(engine, chain, any, (state, p, exit) -> source.holds(state) ? 1 : 0);
    require(sources, "the source of the passage is empty: --from holds in no reachable state");
    engine.release(any, sources);
    StateSpace space = chain.space();
    Model judged =
        new Remeasured(
            model, List.of(new Quantity.Average(Quantity.Group.MEASURES, "source", inSource)));
    Shards<double[]> start =
        longRun(
            new Chain(
                new StateSpace(engine.share(judged), space.lists(), space.cut(), space.size()),
                generator),
            (state, probability, exit) -> source.holds(state) ? probability * exit : 0);
    require(
        start,
        "the states in which --from holds are not visited in the long run;"
            + " leave --from out to time the passage from the initial state");
    return divert(start, state -> target.holds(state) ? Absorbing.GOAL : Absorbing.LIVE);
  }

  /** Passages start where the flow from the idle states enters those that are timed. */
  private Absorbing actions(Passage.Actions passage) {
    Field phase = ((Stopwatch) chain.model()).phase();
    Shards<double[]> flows =
        longRun(
            chain,
            (state, probability, exit) -> phase.get(state) == Stopwatch.TIMING ? 0 : probability);
    Start.flow(engine, generator, flows);
    Shards<double[]> start =
        Start.weighed(
            engine,
            chain,
            flows,
            (state, flow, exit) -> phase.get(state) == Stopwatch.TIMING ? flow : 0);
    engine.release(flows);
    require(
        start,
        "no passage starts in the long run: "
            + String.join(" or ", passage.start())
            + " stops happening, or "
            + String.join(" or ", passage.stop())
            + " stops following it; to time a passage from the initial state, use --to");
    return divert(
        start,
        state ->
            switch (phase.get(state)) {
              case Stopwatch.TIMING -> Absorbing.LIVE;
              case Stopwatch.IDLE -> Absorbing.GOAL;
              default -> Absorbing.LOST;
            });
  }

  private Absorbing tagged(Passage.Tagged passage) {
    Condition tagged = new Condition(chain.model(), passage.tagged(), "tag");
    Condition finished = new Condition(chain.model(), passage.finished(), "target");
    Entry entry =
        state ->
            tagged.holds(state)
                ? Absorbing.LIVE
                : finished.holds(state) ? Absorbing.GOAL : Absorbing.LOST;
    Shards<int[]> fates = entries(entry);
    Shards<double[]> flows = Untagged.longRun(engine, chain, fates, options, progress, ledger);
    Start.flow(engine, generator, flows);
    Shards<double[]> start =
        Start.weighed(engine, chain, flows, (state, flow, exit) -> tagged.holds(state) ? flow : 0);
    engine.release(fates, flows);
    require(start, "in the long run, no job starts on this path");
    return divert(start, entry);
  }

  private Shards<double[]> longRun(Chain judged, Start.Weighing weighing) {
    SteadySolution solution = SteadyState.solve(engine, judged, options, progress);
    ledger.startFrom(solution);
    Shards<double[]> weights = Start.weighed(engine, chain, solution.distribution(), weighing);
    solution.release(engine);
    return weights;
  }

  private void require(Shards<double[]> start, String otherwise) {
    if (!(Start.normalize(engine, generator, start) > 0)) {
      engine.release(start);
      throw new InputException(otherwise);
    }
  }

  /**
   * Sends the moves that end the passage to two new rows of their block, a goal and a loss. The
   * states that they led to keep their own moves only if passages start there.
   */
  private Absorbing divert(Shards<double[]> start, Entry entry) {
    Shards<int[]> entries = entries(entry);
    Chain diverted =
        Extension.of(
            engine,
            chain,
            2,
            (part, block) -> {
              int[] fate = part.read(entries);
              double[] weights = part.read(start);
              int end = block.old.rows();
              for (int row = 0; row < end; row++) {
                if (fate[row] == Absorbing.LIVE || weights[row] > 0) {
                  block.old.forEachMove(
                      row,
                      (from, to, rate) ->
                          block.rows.add(
                              fate[to] == Absorbing.LIVE
                                  ? block.column(to)
                                  : end + fate[to] - Absorbing.GOAL,
                              rate));
                }
                block.rows.endRow();
              }
              block.rows.endRow();
              block.rows.endRow();
            },
            entries,
            start);
    engine.release(entries);
    Shards<BitSet> goals = generator.shards();
    Generator longer = diverted.generator();
    longer
        .step(engine, "mark goals")
        .writing(goals, start)
        .perform(
            part -> {
              BitSet marks = new BitSet();
              marks.set(part.read(longer.borders()).rows() - 2);
              part.write(goals, marks);
              part.write(
                  start, Arrays.copyOf(part.read(start), part.read(longer.borders()).columns()));
            });
    return Absorbing.of(engine, diverted, start, goals, false);
  }

  /** The fate that each column brings. */
  private Shards<int[]> entries(Entry entry) {
    Generator own = generator;
    StateSpace space = chain.space();
    return Grouping.of(
            engine,
            own,
            Absorbing.FATES,
            part -> {
              int[] fates = new int[part.read(own.borders()).columns()];
              part.read(space.lists()).forEach((row, state) -> fates[row] = entry.fate(state));
              return fates;
            },
            space.lists())
        .labels();
  }
}
