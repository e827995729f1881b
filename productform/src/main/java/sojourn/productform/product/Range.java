package sojourn.productform.product;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import sojourn.model.Field;
import sojourn.model.expression.Expr;
import sojourn.model.expression.Operator;

/**
 * Bounds on the values of an expression, by interval arithmetic. They are NaN where it may be
 * undefined, so that no comparison with them holds.
 *
 * @param whole whether every value is a whole number small enough for sums to be exact
 */
record Range(double low, double high, boolean whole) {
  private static final Range UNKNOWN = new Range(Double.NaN, Double.NaN, false);
  private static final Range EITHER = new Range(0, 1, true);
  private static final double EXACT = 1e15;

  static Range of(double value) {
    return between(value, value, value == Math.rint(value));
  }

  /** The range where each field runs from 0 to its highest value. */
  static Range of(Expr expression, ToDoubleFunction<Field> highest) {
    return within(expression, field -> between(0, highest.applyAsDouble(field), true));
  }

  /** The range where each field has a range of its own. */
  static Range within(Expr expression, Function<Field, Range> fields) {
    if (expression instanceof Expr.Constant constant) {
      return of(constant.value());
    } else if (expression instanceof Expr.Count count) {
      return fields.apply(count.field());
    } else if (expression instanceof Expr.Lookup lookup) {
      Range range = of(0);
      for (double value : lookup.values()) {
        range = range.union(of(value));
      }
      return range;
    } else if (expression instanceof Expr.Unary unary) {
      return within(unary.operand(), fields).apply(unary.operator());
    } else if (expression instanceof Expr.Binary binary) {
      return within(binary.left(), fields).apply(binary.operator(), within(binary.right(), fields));
    } else if (expression instanceof Expr.Conditional choice) {
      return within(choice.condition(), fields)
          .choose(within(choice.yes(), fields), within(choice.no(), fields));
    }
    return UNKNOWN;
  }

  static Range between(double a, double b, boolean whole) {
    double size = Math.max(Math.abs(a), Math.abs(b));
    return Double.isFinite(size)
        ? new Range(Math.min(a, b), Math.max(a, b), whole && size < EXACT)
        : UNKNOWN;
  }

  boolean known() {
    return !Double.isNaN(low);
  }

  boolean single() {
    return low == high;
  }

  boolean alwaysTrue() {
    return low > 0 || high < 0;
  }

  boolean alwaysFalse() {
    return low == 0 && high == 0;
  }

  /** The largest absolute value; infinite if there is no bound. */
  double magnitude() {
    return known() ? Math.max(-low, high) : Double.POSITIVE_INFINITY;
  }

  Range union(Range other) {
    return between(Math.min(low, other.low), Math.max(high, other.high), whole && other.whole);
  }

  Range choose(Range yes, Range no) {
    if (!known()) {
      return UNKNOWN;
    }
    return alwaysTrue() ? yes : alwaysFalse() ? no : yes.union(no);
  }

  Range apply(Operator operator) {
    if (!known()) {
      return UNKNOWN;
    }
    Range ends = between(operator.apply(low, 0), operator.apply(high, 0), whole);
    return switch (operator) {
      case NOT -> truth(alwaysFalse(), alwaysTrue());
      case NEGATE -> ends;
      case ABS -> alwaysTrue() ? ends : ends.union(of(0));
      case FLOOR, CEIL -> between(ends.low, ends.high, true);
      default -> between(ends.low, ends.high, false);
    };
  }

  Range apply(Operator operator, Range right) {
    if (operator == Operator.AND && alwaysFalse()) {
      return of(0);
    } else if (operator == Operator.OR && alwaysTrue()) {
      return of(1);
    } else if (!known() || !right.known()) {
      return UNKNOWN;
    }
    boolean same = single() && right.single() && low == right.low;
    boolean apart = high < right.low || low > right.high;
    return switch (operator) {
      case LESS -> truth(high < right.low, low >= right.high);
      case AT_MOST -> truth(high <= right.low, low > right.high);
      case GREATER -> right.apply(Operator.LESS, this);
      case AT_LEAST -> right.apply(Operator.AT_MOST, this);
      case EQUAL -> truth(same, apart);
      case UNEQUAL -> truth(apart, same);
      case AND -> truth(alwaysTrue() && right.alwaysTrue(), right.alwaysFalse());
      case OR -> truth(right.alwaysTrue(), alwaysFalse() && right.alwaysFalse());
      case ADD, SUBTRACT, MULTIPLY, MIN, MAX -> corners(operator, right, whole && right.whole);
      case DIVIDE -> right.alwaysTrue() ? corners(operator, right, false) : UNKNOWN;
      case MOD -> right.low > 0 ? between(0, right.high, whole && right.whole) : UNKNOWN;
      case POW ->
          low > 0 || (low == 0 && right.low >= 0) ? corners(operator, right, false) : UNKNOWN;
      default -> UNKNOWN;
    };
  }

  /** For an operator that is monotone in each operand. */
  private Range corners(Operator operator, Range right, boolean exact) {
    return between(operator.apply(low, right.low), operator.apply(low, right.high), exact)
        .union(between(operator.apply(high, right.low), operator.apply(high, right.high), exact));
  }

  private static Range truth(boolean always, boolean never) {
    return always ? of(1) : never ? of(0) : EITHER;
  }
}
