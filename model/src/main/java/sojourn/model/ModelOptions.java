package sojourn.model;

import java.util.Map;
import java.util.OptionalInt;
import sojourn.model.expression.Expr;

/**
 * What the command line changes in a model.
 *
 * @param constants values that replace the file's; an unknown name is an error
 * @param measures more measures to report, parsed but not bound, in the user's order
 * @param truncate the most that an unbounded counter may reach
 */
public record ModelOptions(
    Map<String, Double> constants, Map<String, Expr> measures, OptionalInt truncate) {
  public static final ModelOptions NONE = new ModelOptions(Map.of(), Map.of(), OptionalInt.empty());
}
