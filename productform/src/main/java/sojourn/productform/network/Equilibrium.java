package sojourn.productform.network;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import sojourn.model.network.Network;
import sojourn.model.network.Traffic;
import sojourn.productform.product.Lattice;

/** A network that is known to have a product form, and its terms, by station. */
record Equilibrium(Network network, Traffic traffic, List<Centre> centres, Lattice lattice) {
  static Equilibrium of(Network network, Traffic traffic) {
    return new Equilibrium(
        network,
        traffic,
        IntStream.range(0, network.stations().size())
            .mapToObj(s -> Centre.of(network, traffic, s))
            .toList(),
        new Lattice(network.populations()));
  }

  Centre centre(int station) {
    return centres.get(station);
  }

  /** The stations, other than delays, at which closed jobs can be. */
  List<Integer> closedQueues() {
    return IntStream.range(0, centres.size())
        .filter(s -> centre(s).holdsClosedJobs() && !centre(s).delay())
        .boxed()
        .toList();
  }

  /**
   * The terms that share the closed populations, but for the given stations: those of {@link
   * #closedQueues} in order, then one for all the delays.
   */
  List<Centre> closedCentresBut(List<Integer> excluded) {
    List<Centre> terms = new ArrayList<>();
    closedQueues().stream()
        .filter(s -> !excluded.contains(s))
        .map(this::centre)
        .forEach(terms::add);
    List<Centre> delays =
        IntStream.range(0, centres.size())
            .filter(s -> centre(s).holdsClosedJobs() && centre(s).delay() && !excluded.contains(s))
            .mapToObj(this::centre)
            .toList();
    if (!delays.isEmpty()) {
      terms.add(Centre.pool(delays, network.populations()));
    }
    return terms;
  }
}
