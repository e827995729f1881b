package sojourn.model.cache;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table's numbers in the one convention that they share: a decimal point or a decimal
 * comma, with or without groups of thousands. A number such as 1,234 fits both, and waits until the
 * others have shown which it is.
 */
final class Decimals {
  private static final int MAX_LENGTH = 100;
  private static final Pattern WITH_POINT = convention("\\.", ",");
  private static final Pattern WITH_COMMA = convention(",", "\\.");

  private record Waiting(Cell cell, DoubleConsumer use) {}

  private final char separator;
  private final List<Waiting> waiting = new ArrayList<>();

  /** The first number that fits only one convention. */
  private @Nullable Cell witness;

  private char mark;

  Decimals(char separator) {
    this.separator = separator;
  }

  private static Pattern convention(String mark, String group) {
    String whole = "\\d+|[1-9]\\d{0,2}([ '" + group + "]\\d{3})+";
    return Pattern.compile(
        "[+-]?((" + whole + ")(" + mark + "\\d*)?|" + mark + "\\d+)([eE][+-]?\\d+)?");
  }

  /** Hands a cell's number on, now or in {@link #finish}. */
  void read(Cell cell, String column, DoubleConsumer use) {
    String text = cell.text();
    if (isPlain(text)) {
      use.accept(value(cell, mark));
      return;
    }
    boolean point = text.length() < MAX_LENGTH && WITH_POINT.matcher(text).matches();
    boolean comma = text.length() < MAX_LENGTH && WITH_COMMA.matcher(text).matches();
    if (!point && !comma) {
      throw cell.error(
          text.isEmpty()
              ? "this row has no value for " + column
              : "expected a number for " + column + ", but found " + text,
          null);
    } else if (point != comma) {
      settle(point ? '.' : ',', cell);
    } else if (witness == null && (text.contains(".") || text.contains(","))) {
      waiting.add(new Waiting(cell, use));
      return;
    }
    use.accept(value(cell, mark));
  }

  /** Digits with at most one of the file's decimal marks: nearly every number. */
  private boolean isPlain(String text) {
    int marks = 0;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == mark) {
        marks++;
      } else if (c < '0' || c > '9') {
        return false;
      }
    }
    return marks <= 1 && text.length() > marks && text.length() < MAX_LENGTH;
  }

  private void settle(char found, Cell cell) {
    if (witness == null) {
      witness = cell;
      mark = found;
    } else if (found != mark) {
      throw cell.error(
          cell.text()
              + " and "
              + witness.text()
              + ", on line "
              + witness.line()
              + ", use different decimal marks",
          "write all with a point, or all with a comma");
    }
  }

  /** Reads the numbers that waited. */
  void finish() {
    for (Waiting number : waiting) {
      String text = number.cell.text();
      // Semicolons come from places that write 1.234 for a thousand and more.
      if (witness == null && (text.contains(",") || separator == ';')) {
        throw number.cell.error(
            text + " is ambiguous: its mark may be for decimals or for thousands",
            "write it as " + text + "0 or as " + text.replaceAll("[.,]", ""));
      }
      number.use.accept(value(number.cell, witness == null ? '.' : mark));
    }
  }

  private static double value(Cell cell, char mark) {
    StringBuilder plain = new StringBuilder(cell.text().length());
    for (int at = 0; at < cell.text().length(); at++) {
      char c = cell.text().charAt(at);
      if (c == mark) {
        plain.append('.');
      } else if (c != '.' && c != ',' && c != ' ' && c != '\'') {
        plain.append(c);
      }
    }
    double value = Double.parseDouble(plain.toString());
    if (value < 0) {
      throw cell.error(cell.text() + " is negative, which a rate or a size cannot be", null);
    } else if (value > 1e100 || (value > 0 && value < 1e-100)) {
      throw cell.error(cell.text() + " is outside 1e-100 to 1e100", null);
    }
    return value + 0.0;
  }
}
