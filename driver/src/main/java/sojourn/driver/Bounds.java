package sojourn.driver;

import sojourn.driver.output.Digits;
import sojourn.model.source.InputException;

/** Checks that an option's value makes sense. */
final class Bounds {
  private Bounds() {}

  static void atLeast(String option, long value, long least) {
    if (value < least) {
      throw new InputException(option + " must be at least " + least + ", not " + value);
    }
  }

  static void between(String option, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      throw new InputException(
          option + " must be from " + Digits.exact(least) + " to " + Digits.exact(most));
    }
  }
}
