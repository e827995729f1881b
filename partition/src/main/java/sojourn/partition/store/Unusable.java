package sojourn.partition.store;

/** Something stored is damaged or does not fit, so the run must do without it. */
public final class Unusable extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The message names the file and the cause. */
  public Unusable(String message) {
    super(message);
  }
}
