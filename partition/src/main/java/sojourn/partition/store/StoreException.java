package sojourn.partition.store;

/** The store is not one that this run may use. Exit 2. */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StoreException(String message) {
    super(message);
  }
}
