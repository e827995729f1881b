package sojourn.model;

import java.io.Serializable;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sojourn.model.Quantity.Group;

/** The values of a model's quantities, by group and name, in the order in which they were put. */
public final class Figures implements Serializable {
  private static final long serialVersionUID = 1;

  private final EnumMap<Group, Map<String, Double>> groups = new EnumMap<>(Group.class);

  /** Pairs quantities with their values, leaving out a ratio that has none. */
  public static Figures of(List<Quantity> quantities, double[] values) {
    Figures figures = new Figures();
    for (int q = 0; q < quantities.size(); q++) {
      Quantity quantity = quantities.get(q);
      if (Double.isFinite(values[q]) || !(quantity instanceof Quantity.Ratio)) {
        figures.put(quantity.group(), quantity.name(), values[q]);
      }
    }
    return figures;
  }

  public void put(Group group, String name, double value) {
    groups.computeIfAbsent(group, g -> new LinkedHashMap<>()).put(name, value);
  }

  /** One group's values; empty if it has none. */
  public Map<String, Double> group(Group group) {
    return Collections.unmodifiableMap(groups.getOrDefault(group, Map.of()));
  }

  public double get(Group group, String name) {
    Double value = group(group).get(name);
    if (value == null) {
      throw new IllegalArgumentException("no " + group.key() + " for " + name);
    }
    return value;
  }

  @Override
  public String toString() {
    return groups.toString();
  }
}
