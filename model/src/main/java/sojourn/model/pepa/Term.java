package sojourn.model.pepa;

import java.util.List;
import java.util.Map;
import sojourn.model.expression.Expr;
import sojourn.model.source.Span;

/** A process as written. */
sealed interface Term {
  Span span();

  /** The terms directly inside this one. */
  List<Term> parts();

  /** The expressions of this term itself, without those of its parts. */
  default List<Expr> expressions() {
    return List.of();
  }

  /** {@code (action, rate).next}; the span is the activity's. */
  record Prefix(Span span, String action, Expr rate, Term next) implements Term {
    @Override
    public List<Term> parts() {
      return List.of(next);
    }

    @Override
    public List<Expr> expressions() {
      return List.of(rate);
    }
  }

  /** {@code [condition] body}. */
  record Guarded(Span span, Expr condition, Term body) implements Term {
    @Override
    public List<Term> parts() {
      return List.of(body);
    }

    @Override
    public List<Expr> expressions() {
      return List.of(condition);
    }
  }

  /** {@code P + Q + ...}. */
  record Choice(Span span, List<Term> parts) implements Term {}

  /** A process by name, with a family's arguments. */
  record Call(Span span, String name, List<Expr> expressions) implements Term {
    @Override
    public List<Term> parts() {
      return List.of();
    }
  }

  /** A chain that groups to the left, with one set between each two parts. */
  record Cooperation(Span span, List<Term> parts, List<Actions> sets) implements Term {}

  /** {@code body / {hidden}}. */
  record Hiding(Span span, Term body, Actions hidden) implements Term {
    @Override
    public List<Term> parts() {
      return List.of(body);
    }
  }

  /** {@code body[copies][shared]}. */
  record Array(Span span, Term body, Expr copies, Actions shared) implements Term {
    @Override
    public List<Term> parts() {
      return List.of(body);
    }

    @Override
    public List<Expr> expressions() {
      return List.of(copies);
    }
  }

  /** A set of actions, each with its place, or {@code <*>} for all that both sides perform. */
  record Actions(Map<String, Span> listed, boolean wildcard) {
    static final Actions NONE = new Actions(Map.of(), false);

    boolean isEmpty() {
      return listed.isEmpty() && !wildcard;
    }
  }
}
