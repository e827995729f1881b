package sojourn.productform.rcat;

/** A condition of the theorem fails, or cannot be shown. The message says which, and where. */
final class Unmet extends Exception {
  private static final long serialVersionUID = 1;

  /** Whether the model itself is wrong, should the state in question be reached. */
  final boolean fault;

  Unmet(String reason) {
    this(reason, false);
  }

  Unmet(String reason, boolean fault) {
    super(reason, null, false, false);
    this.fault = fault;
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
