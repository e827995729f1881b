package sojourn.driver.result;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A fact about a result, such as its count of states or its method. */
public sealed interface Value extends Serializable {
  Value NONE = new None();

  static Value of(long count) {
    return new Count(count);
  }

  static Value of(double number) {
    return Double.isFinite(number) ? new Real(number) : NONE;
  }

  static Value of(boolean holds) {
    return new Flag(holds);
  }

  static Value of(@Nullable String text) {
    return text == null ? NONE : new Text(text);
  }

  static Fields of(Map<String, Double> numbers) {
    Map<String, Value> fields = new LinkedHashMap<>();
    numbers.forEach((name, number) -> fields.put(name, of(number)));
    return new Fields(fields);
  }

  /** No fields yet; see {@link Fields#with}. */
  static Fields fields() {
    return new Fields(Map.of());
  }

  /** JSON's null. */
  record None() implements Value {}

  /** A whole number. */
  record Count(long count) implements Value {}

  /** A finite number. */
  record Real(double number) implements Value {}

  /** True or false. */
  record Flag(boolean holds) implements Value {}

  /** A string. */
  record Text(String text) implements Value {}

  /** Named values, in order. */
  record Fields(Map<String, Value> byName) implements Value {
    public Fields with(String name, Value value) {
      Map<String, Value> more = new LinkedHashMap<>(byName);
      more.put(name, value);
      return new Fields(more);
    }

    public Value get(String name) {
      return byName.getOrDefault(name, NONE);
    }
  }
}
