package sojourn.driver.output;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import sojourn.driver.output.Grid.Column;
import sojourn.driver.output.Grid.Row;
import sojourn.driver.result.Numbers;
import sojourn.driver.result.Point;
import sojourn.driver.result.Result;
import sojourn.driver.result.Study;
import sojourn.driver.result.Value;

/** Arranges a study's numbers into the tables that people read. */
public final class Tables {
  private static final List<String> SWEPT_FACTS =
      List.of(
          "states",
          "transitions",
          "deadlocks",
          "lumpedStates",
          "method",
          "errorEstimate",
          "truncatedMass");

  private Tables() {}

  public static List<Table> of(Study study) {
    List<Table> tables = new ArrayList<>();
    if (study.isSweep()) {
      tables.add(facts(study));
      tables.addAll(byRow(study, Grid.ofResults(study)));
    } else {
      tables.addAll(byName(study.first()));
    }
    tables.addAll(byRow(study, Grid.ofTimes(study)));
    return tables;
  }

  /** Maps about the same things, such as a network's stations, stand side by side. */
  private static List<Table> byName(Result result) {
    List<List<Numbers>> families = new ArrayList<>();
    for (Numbers map : result.numbers()) {
      if (map.values().isEmpty()) {
        continue;
      }
      List<Numbers> last = families.isEmpty() ? null : families.get(families.size() - 1);
      if (last != null
          && !map.key().equals("measures")
          && last.get(0).values().keySet().containsAll(map.values().keySet())) {
        last.add(map);
      } else {
        families.add(new ArrayList<>(List.of(map)));
      }
    }
    return families.stream().map(maps -> sideBySide(maps, result.tolerance())).toList();
  }

  private static Table sideBySide(List<Numbers> maps, double tolerance) {
    List<String> header = new ArrayList<>(List.of(""));
    maps.forEach(map -> header.add(maps.size() == 1 ? "" : Summary.words(map.key())));
    List<List<String>> rows = new ArrayList<>();
    for (String name : maps.get(0).values().keySet()) {
      List<String> row = new ArrayList<>(List.of(name));
      for (Numbers map : maps) {
        row.add(
            Digits.trusted(map.values().getOrDefault(name, Double.NaN), tolerance, map.relative()));
      }
      rows.add(row);
    }
    String title = maps.size() == 1 ? Summary.title(maps.get(0).key()) : "";
    return new Table(title, header, rows, 1, true);
  }

  /** How each point of a sweep was solved, or that it was not. */
  private static Table facts(Study study) {
    Set<String> facts = new LinkedHashSet<>();
    for (String fact : SWEPT_FACTS) {
      if (study.results().stream().anyMatch(result -> isNotable(result.fact(fact)))) {
        facts.add(fact);
      }
    }
    boolean failures = study.results().stream().anyMatch(result -> result.failure() != null);
    List<String> header = new ArrayList<>(study.swept());
    facts.forEach(fact -> header.add(Summary.words(fact)));
    if (failures) {
      header.add("outcome");
    }
    List<List<String>> rows = new ArrayList<>();
    for (Result result : study.results()) {
      List<String> row = keys(study, new Row(result, null));
      facts.forEach(fact -> row.add(Summary.shown(result.fact(fact))));
      if (failures) {
        row.add(result.failure() == null ? "solved" : "failed");
      }
      rows.add(row);
    }
    return new Table("", header, rows, study.swept().size(), false);
  }

  private static boolean isNotable(Value value) {
    return !(value instanceof Value.None) && !(value instanceof Value.Count c && c.count() == 0);
  }

  private static List<Table> byRow(Study study, Grid grid) {
    List<Table> tables = new ArrayList<>();
    grid.groups().forEach((group, columns) -> tables.add(byRow(study, grid, group, columns)));
    return tables;
  }

  private static Table byRow(Study study, Grid grid, String group, List<Column> columns) {
    List<String> header = new ArrayList<>(study.swept());
    if (grid.rows().get(0).point() != null) {
      header.add("time");
    }
    int keys = header.size();
    columns.forEach(column -> header.add(column.name()));
    List<List<String>> rows = new ArrayList<>();
    for (int r = 0; r < grid.rows().size(); r++) {
      List<String> row = keys(study, grid.rows().get(r));
      double tolerance = grid.rows().get(r).result().tolerance();
      for (Column column : columns) {
        row.add(Digits.trusted(column.cells()[r], tolerance, column.relative()));
      }
      rows.add(row);
    }
    return new Table(Summary.title(group), header, rows, keys, false);
  }

  private static List<String> keys(Study study, Row row) {
    List<String> keys = new ArrayList<>();
    study.swept().forEach(constant -> keys.add(Digits.exact(row.setting(constant))));
    Point point = row.point();
    if (point != null) {
      keys.add(Digits.exact(point.time()));
    }
    return keys;
  }
}
