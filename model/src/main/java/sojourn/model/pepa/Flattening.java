package sojourn.model.pepa;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sojourn.model.expression.Expr;
import sojourn.model.expression.Operator;
import sojourn.model.pepa.Statements.Equation;
import sojourn.model.source.Span;

/** Reduces the sequential terms that the system equation leads to into {@link Definition}s. */
final class Flattening {
  /** A definition with the expressions for its parameters. */
  record Target(int definition, List<Expr> arguments) {}

  /** A definition that has its index, but maybe not yet its summands. */
  private record Draft(String name, boolean named, Span span, List<String> parameters, Term body) {}

  final List<Definition> definitions = new ArrayList<>();
  final Numbering actions = new Numbering();
  final Numbering rateVariables = new Numbering();

  private final Statements statements;
  private final ProcessCheck processes;
  private final Scope scope;
  private final Findings findings;
  private final Derivatives derivatives = new Derivatives();
  private final Numbering keys = new Numbering();
  private final List<Draft> drafts = new ArrayList<>();
  private int unfolded;

  Flattening(Statements statements, ProcessCheck processes, Scope scope, Findings findings) {
    this.statements = statements;
    this.processes = processes;
    this.scope = scope;
    this.findings = findings;
  }

  /** The local state that a sequential term stands for, with everything that it leads to. */
  Target start(Term term, Map<String, Expr> parameters) {
    Target start = target(term, parameters, "the system equation");
    while (definitions.size() < drafts.size()) {
      Draft draft = drafts.get(definitions.size());
      List<Summand> summands = new ArrayList<>();
      unfold(draft.body(), Usage.slots(draft.parameters()), Expr.of(1), draft.name(), summands);
      summands.sort(BY_ACTION);
      definitions.add(
          new Definition(
              draft.name(),
              draft.named(),
              draft.span().start(),
              draft.parameters(),
              List.copyOf(summands)));
    }
    return start;
  }

  private static final Comparator<Summand> BY_ACTION = (a, b) -> a.action() - b.action();

  /** What a call gives to the parameters of the equation that it names. */
  Map<String, Expr> arguments(Term.Call call, Equation callee, Map<String, Expr> parameters) {
    Map<String, Expr> arguments = new HashMap<>();
    for (int p = 0; p < callee.parameters().size(); p++) {
      Expr argument = scope.number(call.expressions().get(p), parameters, call.span());
      if (readsState(argument)) {
        throw findings.fatal(
            call.span(),
            "an argument of " + call.name() + " uses a state variable",
            "only rates, guards and measures may; arguments use parameters and constants");
      }
      arguments.put(callee.parameters().get(p), argument);
    }
    return arguments;
  }

  private Target target(Term term, Map<String, Expr> parameters, String owner) {
    Draft draft;
    String key;
    if (processes.isComposite(term)) {
      refuseComposite(term, owner + " would turn into", "so the model could grow without end");
      return target(new Term.Choice(term.span(), List.of()), Map.of(), owner);
    } else if (term instanceof Term.Call call) {
      Equation callee = statements.processes.get(call.name());
      key = call.name();
      if (callee == null) {
        Span end = call.span().source().span(Integer.MAX_VALUE, Integer.MAX_VALUE);
        draft = new Draft(key, true, end, List.of(), new Term.Choice(end, List.of()));
      } else {
        parameters = arguments(call, callee, parameters);
        if (callee.body() instanceof Term.Call) {
          return target(callee.body(), parameters, owner);
        }
        draft = new Draft(key, true, callee.span(), callee.parameters(), callee.body());
      }
    } else {
      List<String> captured = derivatives.captured(term, parameters.keySet());
      key = "\"" + derivatives.identity(term) + captured;
      draft = new Draft(Derivatives.text(term), false, term.span(), captured, term);
    }
    int index = keys.indexOf(key);
    if (index == drafts.size()) {
      drafts.add(draft);
    }
    List<Expr> arguments = new ArrayList<>();
    for (String parameter : draft.parameters()) {
      arguments.add(parameters.getOrDefault(parameter, Expr.of(0)));
    }
    return new Target(index, List.copyOf(arguments));
  }

  private void unfold(
      Term term, Map<String, Expr> parameters, Expr guard, String owner, List<Summand> summands) {
    if (++unfolded > 2 * PepaLimits.SUMMANDS) {
      throw findings.fatal(
          term.span(),
          "with names written out, the choices have more than " + PepaLimits.SUMMANDS + " summands",
          null);
    }
    if (term instanceof Term.Prefix prefix) {
      addSummands(prefix, parameters, guard, owner, summands);
    } else if (term instanceof Term.Guarded guarded) {
      Expr condition = scope.number(guarded.condition(), parameters, term.span());
      boolean first = guard instanceof Expr.Constant always && always.value() == 1;
      Expr both = first ? condition : Expr.of(Operator.AND, guard, condition);
      unfold(guarded.body(), parameters, scope.limited(both, term.span()), owner, summands);
    } else if (processes.isComposite(term)) {
      refuseComposite(term, owner + " has a choice or a guard over", "which has no local state");
    } else if (term instanceof Term.Call call) {
      Equation callee = statements.processes.get(call.name());
      if (callee != null) {
        unfold(callee.body(), arguments(call, callee, parameters), guard, owner, summands);
      }
    } else {
      for (Term part : term.parts()) {
        unfold(part, parameters, guard, owner, summands);
      }
    }
  }

  private void refuseComposite(Term term, String subject, String consequence) {
    if (term instanceof Term.Hiding) {
      findings.error(
          term.span(),
          subject + " a hiding, which belongs in the system equation",
          "hiding binds tightest: write (...) / {a} around a whole component");
    } else {
      findings.error(
          term.span(),
          subject + " a cooperation, " + consequence,
          "the components are fixed by the system equation; count with a family or an array");
    }
  }

  private void addSummands(
      Term.Prefix prefix,
      Map<String, Expr> parameters,
      Expr guard,
      String owner,
      List<Summand> summands) {
    PassiveRate rate = PassiveRate.split(scope.rate(prefix.rate(), parameters, prefix.span()));
    if (rate == null) {
      findings.error(
          prefix.span(),
          "the rate of " + prefix.action() + " is neither a number nor a weight times infty",
          null);
      return;
    }
    Target next = target(prefix.next(), parameters, owner);
    Expr weight = rate.weight();
    Expr active = rate.active();
    if (active != null || weight == null) {
      summands.add(summand(prefix, guard, active == null ? Expr.of(0) : active, false, next));
    }
    if (weight != null) {
      summands.add(summand(prefix, guard, weight, true, next));
    }
  }

  private Summand summand(Term.Prefix prefix, Expr guard, Expr rate, boolean passive, Target next) {
    boolean functional = readsState(guard) || readsState(rate);
    return new Summand(
        prefix.span(),
        functional ? guard.bind(this::slot) : guard,
        actions.indexOf(prefix.action()),
        functional ? rate.bind(this::slot) : rate,
        passive,
        functional,
        next.definition(),
        next.arguments());
  }

  private Expr slot(Expr.Name variable) {
    return new Expr.Slot(PepaLimits.PARAMETERS + rateVariables.indexOf(variable.name()));
  }

  private static boolean readsState(Expr expression) {
    for (Expr operand : expression.operands()) {
      if (readsState(operand)) {
        return true;
      }
    }
    return expression instanceof Expr.Name;
  }
}
