package sojourn.productform.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import sojourn.model.Figures;
import sojourn.model.Quantity.Group;
import sojourn.model.network.LoadedNetwork;
import sojourn.model.network.Network;
import sojourn.model.network.Route;
import sojourn.model.network.Traffic;
import sojourn.productform.ProductForm;
import sojourn.solver.SteadySolution;

/** On random networks of every kind, the formulas agree with the explored chain. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class TwoRoutesTest {
  private static final List<String> NONE = List.of();
  private static final List<String> TWO = List.of("x", "y");
  private static final String[] TOTALS = {"a >= 2", "a * b", "a + b > 2", "max(a, b)"};
  private static final String[] BY_CLASS = {"a * b", "a.x > b.y", "a.x * a.y + b", "a.y == a"};

  @Property(tries = 25, seed = "1")
  void jackson(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 3);
    agree(r.stations(NONE, "") + r.arrivals(0.05) + "\n" + r.routing(0.5, ""), 13, TOTALS);
  }

  @Property(tries = 40, seed = "2")
  void gordonNewell(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 3);
    agree(r.stations(NONE, "") + r.population(r.upTo(9)) + "\n" + r.routing(1, ""), 0, TOTALS);
  }

  @Property(tries = 150, seed = "3")
  void twoClosedChains(@ForAll long seed, @ForAll boolean byClass) {
    RandomNetwork r = new RandomNetwork(seed, 3);
    String x = r.population(r.upTo(3)) + ", " + r.routing(1, "");
    String y = r.population(r.upTo(2)) + ", " + r.routing(1, "");
    agree(r.stations(TWO, "") + classes(x, y), 0, byClass ? BY_CLASS : TOTALS);
  }

  @Property(tries = 150, seed = "4")
  void closedClassSwitching(@ForAll long seed, @ForAll boolean byClass) {
    RandomNetwork r = new RandomNetwork(seed, 3);
    String x = r.population(r.upTo(4)) + ", " + r.routing(1, ".y");
    agree(r.stations(TWO, "") + classes(x, r.routing(1, ".x")), 0, byClass ? BY_CLASS : TOTALS);
  }

  @Property(tries = 15, seed = "5")
  void openClassSwitching(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 2);
    String x = r.arrivals(0.02) + ", " + r.routing(0.5, ".y");
    agree(r.stations(TWO, "") + classes(x, r.routing(0.3, ".x")), 5, BY_CLASS);
  }

  @Property(tries = 25, seed = "6")
  void mixed(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 2);
    String x = r.arrivals(0.04) + ", " + r.routing(0.4, "");
    String y = r.population(r.upTo(2)) + ", " + r.routing(1, "");
    agree(r.stations(TWO, "") + classes(x, y), 9, BY_CLASS);
  }

  @Property(tries = 60, seed = "7")
  void everySignal(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 2);
    agree(
        r.singleServers(NONE)
            + r.arrivals(0.1)
            + "\n"
            + r.routing(0.4, "")
            + "\n"
            + r.signals(true),
        30,
        TOTALS);
  }

  @Property(tries = 15, seed = "8")
  void signalsAmongClasses(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 2);
    String x = r.arrivals(0.03) + ", " + r.routing(0.4, ".y");
    agree(r.singleServers(TWO) + classes(x, r.routing(0.3, ".x")) + r.signals(false), 5, BY_CLASS);
  }

  @Property(tries = 40, seed = "9")
  void meanValueAnalysisAgreesWithConvolution(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 3);
    List<String> three = List.of("x", "y", "z");
    String yaml =
        r.singleServers(three)
            + classes(
                r.population(r.upTo(40)) + ", " + r.routing(1, ""),
                r.population(r.upTo(40)) + ", " + r.routing(1, ""))
            + ("  z: {" + r.arrivals(0.1) + ", " + r.routing(0.3, "") + "}");
    Network network = Networks.load(yaml, 0).network();
    Equilibrium equilibrium = Equilibrium.of(network, new Traffic(network));
    assertAgree(
        Means.byMeanValueAnalysis(equilibrium).figures(),
        Means.byConvolution(equilibrium).figures(),
        1e-11,
        yaml);
  }

  @Property(tries = 40, seed = "10")
  void blockingKeepsTheFlowsBalancedRoundACycle(@ForAll long seed) {
    RandomNetwork r = new RandomNetwork(seed, 2);
    String cycle = "routing: {a: {b: 1}, b: {a: 1}}";
    String yaml =
        r.stations(TWO, ", capacity: 3")
            + classes("population: {a: 3}, " + cycle, "population: {b: 1}, " + cycle);
    LoadedNetwork network = Networks.load(yaml, 0);
    assertThat(NetworkProductForm.solve(network)).isInstanceOf(ProductForm.Absent.class);
    Figures figures = Networks.byChain(network).figures();
    assertBalanced(network.network(), figures, yaml);
    assertThat(figures.get(Group.MEAN, "a.x") + figures.get(Group.MEAN, "b.x"))
        .isCloseTo(3, within(1e-8));
  }

  private static String classes(String x, String y) {
    return "classes:\n  x: {" + x + "}\n  y: {" + y + "}\n";
  }

  private static void agree(String yaml, int truncate, String... measures) {
    LoadedNetwork network = Networks.load(yaml, truncate, measures);
    ProductForm form = NetworkProductForm.solve(network);
    // Jobs that keep their order, or that split for good, are rightly sent to the explorer.
    Assume.that(
        !(form instanceof ProductForm.Absent absent
            && absent.reason().matches(".* for (ever|good).*")));
    assertThat(form).as(yaml).isInstanceOf(ProductForm.Found.class);
    Figures formula = ((ProductForm.Found) form).figures();
    SteadySolution chain = Networks.byChain(network);
    assertThat(chain.truncatedMass()).as(yaml).isLessThan(1e-4);
    assertAgree(formula, chain.figures(), 1e-8 + 100 * chain.truncatedMass(), yaml);
    if (network.network().signals().isEmpty()) {
      assertBalanced(network.network(), formula, yaml);
    }
  }

  private static void assertAgree(Figures expected, Figures actual, double tolerance, String yaml) {
    for (Group group : List.of(Group.THROUGHPUT, Group.MEAN, Group.UTILIZATION, Group.MEASURES)) {
      assertThat(actual.group(group).keySet()).isEqualTo(expected.group(group).keySet());
      expected
          .group(group)
          .forEach(
              (name, value) ->
                  assertThat(actual.get(group, name))
                      .as("%s of %s in%n%s", group, name, yaml)
                      .isCloseTo(value, within(tolerance * Math.max(1, value))));
    }
  }

  /** What flows into each node flows out, and Little's law holds there. */
  private static void assertBalanced(Network network, Figures figures, String yaml) {
    double[] in = network.nodes().stream().mapToDouble(node -> node.arrivals()).toArray();
    for (int n = 0; n < in.length; n++) {
      for (Route route : network.node(n).routing().routes()) {
        in[route.to()] += route.probability() * figures.get(Group.THROUGHPUT, network.name(n));
      }
    }
    for (int n = 0; n < in.length; n++) {
      String name = network.name(n);
      assertThat(figures.get(Group.THROUGHPUT, name)).as(yaml).isCloseTo(in[n], within(1e-8));
      if (in[n] > 1e-8) {
        assertThat(in[n] * figures.get(Group.RESPONSE_TIME, name))
            .as(yaml)
            .isCloseTo(figures.get(Group.MEAN, name), within(1e-7));
      }
    }
  }
}
