package sojourn.productform.rcat;

/** A condition of the theorem fails, or cannot be shown. The message says which, and where. */
final class Unmet extends Exception {
  private static final long serialVersionUID = 1;

  Unmet(String reason) {
    super(reason, null, false, false);
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
