package sojourn.model;

import java.io.Serializable;
import java.util.List;
import sojourn.model.expression.Expr;

/**
 * A continuous-time Markov chain, given by its first state and a successor function. This is all
 * that the algorithms know of a language. A model is immutable, and is shipped to executors by Java
 * serialization.
 */
public interface Model extends Serializable {
  Layout layout();

  long[] initialState();

  /** The names of the labels that {@link Moves} carry, by index. */
  List<String> actions();

  /** A successor function with its own scratch space, for one thread. */
  Successors successors();

  /** Every number to report, in order, the user's measures included. */
  List<Quantity> quantities();

  /**
   * Replaces the constants and state variables in a parsed expression by numbers and fields.
   *
   * @throws sojourn.model.source.InputException at a name that the model does not have
   */
  Expr bind(Expr expression);

  /** A state as its author would write it. */
  String describe(long[] state);

  /**
   * The same model with more room in the field that overflowed. Its states are packed differently.
   *
   * @throws NoAnswerException if the field cannot grow; it names the counter and {@code --truncate}
   */
  Model widened(FieldOverflow overflow);
}
