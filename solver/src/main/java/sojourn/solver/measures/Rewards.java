package sojourn.solver.measures;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sojourn.explorer.StateList;
import sojourn.model.Field;
import sojourn.model.Model;
import sojourn.model.Moves;
import sojourn.model.Quantity;
import sojourn.model.Successors;

/**
 * One pass over a block's states that yields every quantity of a model. Throughputs come from the
 * successor function. Means come from marginals, most of which change only from page to page.
 */
public final class Rewards {
  /** A term that reads more bits than this is evaluated in every state. */
  private static final int MOST_MARGINAL_BITS = 16;

  private final Model model;
  private final Successors successors;
  private final Moves common;
  private final Moves own;
  private final Tally tally;
  private final List<Field> inPage;
  private final Marginal[] byPage;
  private final Marginal[] byState;
  private final List<Term> wide = new ArrayList<>();

  /** A flow and its doubt for each action. */
  private final double[] flows;

  private Rewards(Model model) {
    this.model = model;
    successors = model.successors();
    common = new Moves(model.layout());
    own = new Moves(model.layout());
    flows = new double[2 * model.actions().size()];
    List<Quantity> quantities = model.quantities();
    tally = new Tally(quantities.size());
    inPage =
        model.layout().fields().stream()
            .filter(f -> f.variesInPage(model.layout().words()))
            .toList();
    Map<List<Integer>, Marginal> steady = new LinkedHashMap<>();
    Map<List<Integer>, Marginal> varying = new LinkedHashMap<>();
    for (int q = 0; q < quantities.size(); q++) {
      if (quantities.get(q) instanceof Quantity.Average average) {
        Term.of(q, average.value()).forEach(term -> plan(term, steady, varying));
      }
    }
    byPage = steady.values().toArray(Marginal[]::new);
    byState = varying.values().toArray(Marginal[]::new);
  }

  private void plan(
      Term term, Map<List<Integer>, Marginal> steady, Map<List<Integer>, Marginal> varying) {
    if (Term.bits(term.fields()) > MOST_MARGINAL_BITS) {
      wide.add(term);
      return;
    }
    boolean varies = term.fields().stream().anyMatch(f -> f.variesInPage(model.layout().words()));
    // One marginal serves all the terms that read nothing but what varies.
    List<Field> fields =
        varies && inPage.containsAll(term.fields()) && Term.bits(inPage) <= MOST_MARGINAL_BITS
            ? inPage
            : term.fields();
    (varies ? varying : steady)
        .computeIfAbsent(fields.stream().map(Field::index).toList(), key -> new Marginal(fields))
        .serve(term);
  }

  /**
   * Weighs one block's states.
   *
   * @param doubt a bound on the error of each value of x
   */
  public static Tally tally(Model model, StateList states, double[] x, double[] doubt) {
    Rewards rewards = new Rewards(model);
    long[] state = new long[states.words()];
    for (int page = 0; page < states.pages(); page++) {
      states.key(page, state);
      rewards.addPage(state, states.members()[page], states.firstRows()[page], x, doubt);
    }
    return rewards.finish();
  }

  private void addPage(long[] state, long members, int firstRow, double[] x, double[] doubt) {
    double probability = 0;
    double pageDoubt = 0;
    int row = firstRow;
    StateList.moveTo(state, members);
    successors.expandCommon(state, common);
    for (long rest = members; rest != 0; rest &= rest - 1, row++) {
      if (x[row] != 0 || doubt[row] != 0) {
        StateList.moveTo(state, rest);
        addState(state, x[row], doubt[row]);
        probability += x[row];
        pageDoubt += doubt[row];
      }
    }
    if (probability == 0 && pageDoubt == 0) {
      return;
    }
    addFlows(common, probability, pageDoubt);
    for (Marginal marginal : byPage) {
      marginal.add(state, probability, pageDoubt);
    }
  }

  private void addFlows(Moves moves, double probability, double doubt) {
    for (int m = 0; m < moves.size(); m++) {
      flows[2 * moves.action(m)] += probability * moves.rate(m);
      flows[2 * moves.action(m) + 1] += doubt * moves.rate(m);
    }
  }

  private void addState(long[] state, double probability, double doubt) {
    successors.expandOwn(state, own);
    addFlows(own, probability, doubt);
    if (own.truncated() || common.truncated()) {
      tally.addTruncated(probability, doubt);
    }
    for (Marginal marginal : byState) {
      marginal.add(state, probability, doubt);
    }
    for (int t = 0; t < wide.size(); t++) {
      wide.get(t).addTo(tally, state, probability, doubt);
    }
  }

  private Tally finish() {
    for (Marginal[] marginals : List.of(byPage, byState)) {
      for (Marginal marginal : marginals) {
        marginal.addTo(tally, model.layout().words());
      }
    }
    List<Quantity> quantities = model.quantities();
    for (int q = 0; q < quantities.size(); q++) {
      if (quantities.get(q) instanceof Quantity.Flow flow) {
        for (int action : flow.actions()) {
          tally.add(q, 1, flows[2 * action], flows[2 * action + 1]);
        }
      }
    }
    return tally;
  }
}
