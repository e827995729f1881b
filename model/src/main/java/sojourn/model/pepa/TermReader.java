package sojourn.model.pepa;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sojourn.model.expression.Expr;
import sojourn.model.expression.ExpressionParser;
import sojourn.model.grammar.NotationParser.ActionContext;
import sojourn.model.grammar.NotationParser.ActionsContext;
import sojourn.model.grammar.NotationParser.AtomContext;
import sojourn.model.grammar.NotationParser.CooperationContext;
import sojourn.model.grammar.NotationParser.CooperatorContext;
import sojourn.model.grammar.NotationParser.ExpressionContext;
import sojourn.model.grammar.NotationParser.PrefixedContext;
import sojourn.model.grammar.NotationParser.ProcessContext;
import sojourn.model.grammar.NotationParser.StepContext;
import sojourn.model.grammar.NotationParser.SuffixContext;
import sojourn.model.grammar.Tokens;
import sojourn.model.pepa.Term.Actions;
import sojourn.model.source.InputException;
import sojourn.model.source.Span;

/** Turns the parse tree of a process into a {@link Term}. */
record TermReader(Tokens tokens, Findings findings) {
  Term process(ProcessContext phrase) {
    List<Term> summands = new ArrayList<>();
    for (CooperationContext summand : phrase.cooperation()) {
      summands.add(cooperation(summand));
    }
    return summands.size() == 1
        ? summands.get(0)
        : new Term.Choice(tokens.span(phrase), List.copyOf(summands));
  }

  private Term cooperation(CooperationContext phrase) {
    List<Term> parts = new ArrayList<>();
    for (PrefixedContext part : phrase.prefixed()) {
      parts.add(prefixed(part));
    }
    if (parts.size() == 1) {
      return parts.get(0);
    }
    List<Actions> sets = new ArrayList<>();
    for (CooperatorContext set : phrase.cooperator()) {
      sets.add(set.STAR() != null ? new Actions(Map.of(), true) : actions(set.actions(), "shared"));
    }
    return new Term.Cooperation(tokens.span(phrase), parts, sets);
  }

  private Term prefixed(PrefixedContext phrase) {
    Term term = atom(phrase.atom());
    for (SuffixContext suffix : phrase.suffix()) {
      Span span = tokens.span(suffix);
      term =
          suffix.copies == null
              ? new Term.Hiding(span, term, actions(suffix.actions(), "hidden"))
              : new Term.Array(
                  span, term, expression(suffix.copies), actions(suffix.actions(), "shared"));
    }
    List<StepContext> steps = phrase.step();
    for (int s = steps.size() - 1; s >= 0; s--) {
      StepContext step = steps.get(s);
      Span span = tokens.span(step);
      term =
          step.guard != null
              ? new Term.Guarded(span, expression(step.guard), term)
              : new Term.Prefix(
                  span, tokens.name(step.action().start), expression(step.rate), term);
    }
    return term;
  }

  private Term atom(AtomContext phrase) {
    if (phrase.process() != null) {
      return process(phrase.process());
    }
    List<Expr> arguments = new ArrayList<>();
    if (phrase.arguments() != null) {
      for (ExpressionContext argument : phrase.arguments().expression()) {
        arguments.add(expression(argument));
      }
    }
    return new Term.Call(tokens.span(phrase), tokens.name(phrase.start), List.copyOf(arguments));
  }

  private Actions actions(@Nullable ActionsContext phrase, String use) {
    if (phrase == null) {
      return Actions.NONE;
    }
    Map<String, Span> listed = new LinkedHashMap<>();
    for (ActionContext action : phrase.action()) {
      String name = tokens.name(action.start);
      if (name.equals(PepaSystem.TAU)) {
        findings.error(tokens.span(action), "tau is the hidden action, and cannot be " + use, null);
      }
      listed.putIfAbsent(name, tokens.span(action));
    }
    return new Actions(listed, false);
  }

  private Expr expression(ExpressionContext phrase) {
    try {
      return ExpressionParser.of(phrase, tokens);
    } catch (InputException e) {
      e.diagnostics().forEach(findings::add);
      return Expr.of(1);
    }
  }
}
