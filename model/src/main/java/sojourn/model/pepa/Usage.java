package sojourn.model.pepa;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sojourn.model.ModelOptions;
import sojourn.model.expression.Expr;
import sojourn.model.pepa.Statements.Equation;
import sojourn.model.pepa.Statements.Value;

/** Checks the names in every process's expressions, and finds the definitions that go unused. */
final class Usage {
  private final Statements statements;
  private final Set<String> used = new HashSet<>();

  private Usage(Statements statements) {
    this.statements = statements;
  }

  static void checkExpressions(Statements statements, Scope scope) {
    for (Equation equation : statements.processes.values()) {
      checkExpressions(equation.body(), slots(equation.parameters()), scope);
    }
    if (statements.system != null) {
      checkExpressions(statements.system, Map.of(), scope);
    }
  }

  /** Each parameter as the slot that holds it. */
  static Map<String, Expr> slots(List<String> parameters) {
    Map<String, Expr> slots = new HashMap<>();
    for (String parameter : parameters) {
      slots.put(parameter, new Expr.Slot(slots.size()));
    }
    return slots;
  }

  private static void checkExpressions(Term term, Map<String, Expr> parameters, Scope scope) {
    for (Expr expression : term.expressions()) {
      if (term instanceof Term.Prefix) {
        scope.rate(expression, parameters, term.span());
      } else {
        scope.number(expression, parameters, term.span());
      }
    }
    for (Term part : term.parts()) {
      checkExpressions(part, parameters, scope);
    }
  }

  static void warnOfUnused(
      Statements statements,
      Term system,
      ProcessCheck processes,
      ModelOptions options,
      Findings findings) {
    Usage usage = new Usage(statements);
    usage.use(system, List.of());
    for (Equation equation : processes.used(system)) {
      usage.used.add(equation.name());
      usage.use(equation.body(), equation.parameters());
    }
    for (Value measure : statements.measures.values()) {
      usage.use(measure.expression(), List.of());
    }
    for (Expr measure : options.measures().values()) {
      usage.use(measure, List.of());
    }
    for (Value constant : statements.constants.values()) {
      if (!usage.used.contains(constant.name())) {
        findings.warning(
            constant.span(), "the constant " + constant.name() + " is never used", null);
      }
    }
    for (Equation equation : statements.processes.values()) {
      if (!usage.used.contains(equation.name())) {
        findings.warning(
            equation.span(), "the process " + equation.name() + " is never used", null);
      }
    }
  }

  private void use(Term term, List<String> parameters) {
    for (Expr expression : term.expressions()) {
      use(expression, parameters);
    }
    for (Term part : term.parts()) {
      use(part, parameters);
    }
  }

  private void use(Expr expression, List<String> parameters) {
    for (Expr operand : expression.operands()) {
      use(operand, parameters);
    }
    if (expression instanceof Expr.Name name && !parameters.contains(name.name())) {
      Value constant = statements.constants.get(name.name());
      if (constant == null && statements.commented.containsKey(name.name())) {
        constant = statements.commented.get(name.name()).get(0);
      }
      if (constant != null && used.add(name.name())) {
        use(constant.expression(), List.of());
      }
    }
  }
}
