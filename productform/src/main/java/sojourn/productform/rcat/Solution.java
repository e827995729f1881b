package sojourn.productform.rcat;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sojourn.model.NoAnswerException;
import sojourn.model.pepa.PepaSystem;

/**
 * A system that satisfies the theorem.
 *
 * @param unknowns the reversed rate of each active role, summed over the copies of an array
 */
record Solution(Wiring wiring, List<Cluster> clusters, double[] unknowns) {
  /**
   * Checks every condition.
   *
   * @throws NoAnswerException if they hold, and show that the system is unstable
   */
  static Solution of(PepaSystem system) throws Unmet {
    if (!system.rateVariables().isEmpty()) {
      throw new Unmet(
          "a rate or guard reads "
              + system.rateVariables().get(0)
              + ", so the components cannot be isolated");
    }
    Wiring wiring = new Wiring(system);
    Tables tables = new Tables(wiring);
    double[] unknowns = new double[wiring.outputs];
    List<Cluster> clusters = new ArrayList<>();
    for (List<Integer> members : wiring.clusters()) {
      for (int member : members) {
        if (system.truncation() != PepaSystem.UNTRUNCATED && tables.counters(member) > 0) {
          throw new Unmet("--truncate cuts " + wiring.name(member) + " short");
        }
      }
      Cluster cluster = members.size() > 1 ? ClosedCluster.solve(tables, members, unknowns) : null;
      cluster = cluster != null ? cluster : OpenCluster.solve(tables, members, unknowns);
      for (Equilibrium member : cluster.members()) {
        if (member.tail() != null && !cluster.whole()) {
          throw new Unmet(
              "it cannot be shown which states of " + wiring.names(members) + " are reachable");
        }
        requireStable(member);
      }
      clusters.add(cluster);
    }
    return new Solution(wiring, clusters, unknowns);
  }

  /** An irreducible chain whose balanced weights have no finite sum has no long run. */
  private static void requireStable(Equilibrium member) throws Unmet {
    Rational ratio = member.ratio();
    if (ratio.limit() < 1 - Rates.ROUNDING) {
      return;
    }
    String name = member.chain().name();
    if (ratio.isConstant() || ratio.minus(Rational.constant(1)).sign() >= 0) {
      String load = ratio.limit() < Double.POSITIVE_INFINITY ? Rates.brief(ratio.limit()) : "more";
      throw new NoAnswerException(
          (name + " is unstable: its load is " + load + ", and must be below 1;")
              + " it fills faster than it empties, so there is no steady state");
    }
    throw new Unmet("the load of " + name + " tends to 1, so its tail cannot be summed");
  }

  boolean whole() {
    return clusters.stream().allMatch(Cluster::whole);
  }

  List<Equilibrium> members() {
    return clusters.stream().flatMap(cluster -> cluster.members().stream()).toList();
  }

  /** That of a link, over all its active components. */
  double reversedRate(int link) {
    return Shares.total(wiring.links.get(link), unknowns);
  }

  /** By action. Where several components are active in one, their rates add up. */
  Map<String, Double> reversedRates() {
    Map<String, Double> rates = new LinkedHashMap<>();
    for (Wiring.Link link : wiring.links) {
      rates.merge(wiring.action(link.action()), Shares.total(link, unknowns), Double::sum);
    }
    return rates;
  }
}
