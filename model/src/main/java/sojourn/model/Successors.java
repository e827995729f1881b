package sojourn.model;

/** A model's successor function. It allocates nothing per state, and serves one thread. */
public interface Successors {
  /**
   * Clears {@code moves} and adds every move out of {@code state}, self-loops and parallel moves
   * included, always in the same order. Rates are positive and finite.
   *
   * @throws FieldOverflow if a target does not fit the layout
   * @throws sojourn.model.source.InputException if the model is wrong in this state
   */
  void expand(long[] state, Moves moves);
}
