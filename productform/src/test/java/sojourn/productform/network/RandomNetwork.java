package sojourn.productform.network;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes small networks of the stations a, b and perhaps c, which every class goes round. */
final class RandomNetwork {
  private final Random random;
  private final List<String> stations;

  RandomNetwork(long seed, int mostStations) {
    random = new Random(seed);
    stations = List.of("a", "b", "c").subList(0, 2 + random.nextInt(mostStations - 1));
  }

  String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  int upTo(int most) {
    return 1 + random.nextInt(most);
  }

  private String station() {
    return stations.get(random.nextInt(stations.size()));
  }

  private double rate() {
    return (10 + random.nextInt(20)) / 10.0;
  }

  private String map(List<String> keys, Function<String, Object> value) {
    return keys.stream()
        .map(key -> key + ": " + value.apply(key))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  /** Stations of every kind that BCMP allows, with the given further keys. */
  String stations(List<String> classes, String more) {
    return "stations: " + map(stations, name -> "{" + kind(classes) + more + "}") + "\n";
  }

  private String kind(List<String> classes) {
    String byClass = classes.isEmpty() ? "" + rate() : map(classes, name -> rate());
    String list = "[" + rate() + ", " + rate() + ", " + (1 + rate()) + "]";
    return pick(
        "rate: " + rate(),
        "rate: " + rate(),
        "servers: 2, rate: " + rate(),
        "rate: " + list,
        "servers: 2, rate: " + list,
        "discipline: ps, rate: " + list,
        "discipline: ps, rate: " + byClass,
        "discipline: ps, servers: 2, rate: " + byClass,
        "discipline: lcfs, rate: " + byClass,
        "discipline: lcfs, rate: " + byClass,
        "discipline: lcfs, servers: 2, rate: " + rate(),
        "discipline: delay, rate: " + byClass);
  }

  /** Stations at which signals keep the product form. */
  String singleServers(List<String> classes) {
    Function<String, Object> kind =
        name ->
            pick(
                "{rate: " + rate() + "}",
                "{discipline: ps, rate: " + rate() + "}",
                "{discipline: lcfs, rate: "
                    + (classes.isEmpty() ? rate() : map(classes, c -> rate()))
                    + "}");
    return "stations: " + map(stations, kind) + "\n";
  }

  /**
   * Sends the given share on: to the next station, and perhaps to another, in one of the classes.
   */
  String routing(double share, String... suffixes) {
    return "routing: "
        + map(
            stations,
            from -> {
              String next = stations.get((stations.indexOf(from) + 1) % stations.size());
              String other = station() + pick(suffixes);
              boolean alone = other.equals(next) || random.nextInt(3) == 0;
              return alone
                  ? "{" + next + ": " + share + "}"
                  : "{" + next + ": 0.75 * " + share + ", " + other + ": 0.25 * " + share + "}";
            });
  }

  /** Routing with no pattern, in which jobs may stay at a station or leave it for good. */
  String anyRouting(String... suffixes) {
    return "routing: " + map(stations, from -> "{" + station() + pick(suffixes) + ": 1}");
  }

  /** One job at each station, so that all of them are reached. */
  String oneJobEach() {
    return "population: " + map(stations, name -> 1);
  }

  String arrivals(double scale) {
    return "arrivals: " + map(stations, name -> scale + " * " + rate());
  }

  String population(int jobs) {
    return "population: {" + station() + ": " + jobs + "}";
  }

  /** Signals of every kind, which together take at most 0.45 of a station's finished jobs. */
  String signals(boolean resets) {
    StringJoiner list = new StringJoiner("\n  - ", "signals:\n  - ", "\n");
    for (int g = upTo(3); g > 0; g--) {
      String to = "to: " + station();
      List<String> effects = new ArrayList<>();
      effects.add(to);
      effects.add(to + ", removes: 2");
      effects.add(to + ", removes: {1: 0.5, 3: 0.25, all: 0.25}");
      effects.add(to + ", removes: all");
      effects.add(to + ", moves: {" + station() + ": 0.6}");
      effects.add("to: [" + station() + ", " + station() + ", " + station() + "]");
      if (resets) {
        effects.add(to + ", reset: true");
      }
      String source = pick("rate: 0.1 * " + rate(), "from: " + station() + ", probability: 0.15");
      list.add("{" + source + ", " + pick(effects.toArray(new String[0])) + "}");
    }
    return list.toString();
  }
}
