package sojourn.productform.rcat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import sojourn.productform.rcat.LocalChain.Edge;
import sojourn.productform.rcat.Role.Kind;

/** The theorem in its plain form: the conditions hold in every local state. */
final class OpenCluster {
  private OpenCluster() {}

  /** Puts the cluster's reversed rates into {@code unknowns}. */
  static Cluster solve(Tables tables, List<Integer> members, double[] unknowns) throws Unmet {
    List<Isolated> components = new ArrayList<>();
    for (int member : members) {
      components.add(Isolated.of(tables, member));
    }
    for (Isolated component : components) {
      requireActivesInto(component);
    }
    Shares shares = new Shares(components.stream().map(Isolated::chain).toList());
    double amplification = RateEquations.solve(components, shares, unknowns);
    List<Equilibrium> solved = new ArrayList<>();
    double[] image = unknowns.clone();
    for (Isolated component : components) {
      LocalChain chain = component.chain();
      Equilibrium equilibrium = Equilibrium.of(component, shares.factors(chain, unknowns));
      requireRecurrent(equilibrium, members.size() == 1);
      equilibrium.requireConstantReversedRates(state -> true);
      equilibrium.putReversedRates(image);
      solved.add(equilibrium);
    }
    for (int output = 0; output < image.length; output++) {
      if (!Rates.same(image[output], unknowns[output])) {
        throw new Unmet(
            "no solution was found to the rate equations of " + tables.wiring.names(members));
      }
    }
    boolean whole = members.size() == 1 || Connectivity.holds(components);
    return new Cluster(solved, List.of(), 0, whole, amplification);
  }

  /** A reversed rate is 0 where no instance of the action leads, which shows without solving. */
  private static void requireActivesInto(Isolated component) throws Unmet {
    LocalChain chain = component.chain();
    List<BitSet> missed = new ArrayList<>();
    for (Role role : chain.roles) {
      missed.add(role.kind() == Kind.ACTIVE ? (BitSet) chain.states.clone() : new BitSet());
    }
    for (List<Edge> edges : List.of(chain.edges, component.returns(Rational.constant(0.5)))) {
      for (Edge edge : edges) {
        if (edge.to() >= 0) {
          missed.get(edge.role()).clear(edge.to());
        }
      }
    }
    for (int r = 0; r < missed.size(); r++) {
      if (!missed.get(r).isEmpty()) {
        throw new Unmet(
            (chain.wiring.action(chain.roles.get(r).action()) + " is active in " + chain.name())
                + (", but never leads to " + chain.space.describe(missed.get(r).nextSetBit(0)))
                + ", so its reversed rate is 0 there");
      }
    }
  }

  /**
   * A component on its own may leave states for good, though not its tail. A deadlock is left to
   * the search, which finds the path to it.
   */
  private static void requireRecurrent(Equilibrium equilibrium, boolean alone) throws Unmet {
    LocalChain chain = equilibrium.chain();
    BitSet stuck = (BitSet) chain.states.clone();
    for (Edge edge : chain.edges) {
      stuck.clear(edge.from());
    }
    if (!stuck.isEmpty() && chain.states.cardinality() > 1) {
      throw new Unmet(chain.name() + " can stop, in " + chain.space.describe(stuck.nextSetBit(0)));
    }
    int left = equilibrium.transientState();
    Tail tail = equilibrium.tail();
    boolean settles =
        tail == null
            || (equilibrium.closedClasses() == 1
                && !equilibrium.weights()[tail.state(chain.space, equilibrium.component().top())]
                    .isZero());
    if (left >= 0 && !(alone && settles)) {
      throw new Unmet(
          chain.name() + " returns to " + chain.space.describe(left) + " never, or all but never");
    }
  }
}
