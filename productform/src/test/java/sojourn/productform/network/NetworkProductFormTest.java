package sojourn.productform.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sojourn.model.Quantity.Group.MEAN;
import static sojourn.model.Quantity.Group.MEASURES;
import static sojourn.model.Quantity.Group.THROUGHPUT;
import static sojourn.productform.network.Networks.byChain;
import static sojourn.productform.network.Networks.byFormula;
import static sojourn.productform.network.Networks.load;

import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sojourn.model.Figures;
import sojourn.model.NoAnswerException;
import sojourn.productform.ProductForm;

class NetworkProductFormTest {
  private static final Percentage EXACT = withinPercentage(1e-7);

  private static double erlangB(int servers, double load) {
    double blocking = 1;
    for (int m = 1; m <= servers; m++) {
      blocking = load * blocking / (m + load * blocking);
    }
    return blocking;
  }

  @Test
  void fiveThousandServersFollowErlangsFormula() {
    Figures figures =
        byFormula("{stations: {q: {rate: 1, servers: 5000}}, arrivals: {q: 4900}}", "q >= 5000");
    double b = erlangB(5000, 4900);
    double waits = b / (1 - 0.98 * (1 - b));
    assertThat(figures.get(MEASURES, "q >= 5000")).isCloseTo(waits, EXACT);
    assertThat(figures.get(MEAN, "q")).isCloseTo(4900 + waits * 49, EXACT);
  }

  @Test
  void aRepairmanOfTwentyThousandMachinesIsIdleAsErlangSays() {
    Figures figures =
        byFormula(
            """
            stations: {up: {discipline: delay, mean: 18000}, repair: {rate: [1]}}
            population: {up: 20000}
            routing: {up: {repair: 1}, repair: {up: 1}}
            """,
            "repair == 0");
    assertThat(figures.get(MEAN, "up")).isCloseTo(18000 * (1 - erlangB(20000, 18000)), EXACT);
    assertThat(figures.get(MEASURES, "repair == 0")).isCloseTo(erlangB(20000, 18000), EXACT);
  }

  @Test
  void aLongQueuesTinyProbabilityKeepsItsDigits() {
    assertThat(
            byFormula("{stations: {q: {rate: 2}}, arrivals: {q: 1}}", "q > 99")
                .get(MEASURES, "q > 99"))
        .isCloseTo(0x1p-100, EXACT);
  }

  @Test
  void feedbackNearOneLosesNoDigits() {
    Figures figures =
        byFormula(
            """
            stations: {a: {rate: 1e7}, b: {rate: 1e7}}
            arrivals: {a: 1}
            routing: {a: {b: 1}, b: {a: 1 - 1/1048576}}
            """);
    assertThat(figures.get(THROUGHPUT, "a")).isCloseTo(1048576, EXACT);
  }

  @Test
  void disastersKeepAnOverloadedQueueStable() {
    // The smaller root of 1·r² − (5 + 1 + 0.5)r + 5.
    double rho = (6.5 - Math.sqrt(6.5 * 6.5 - 20)) / 2;
    Figures figures =
        byFormula(
            "{stations: {q: {rate: 1}}, arrivals: {q: 5}, signals: [{rate: 0.5, to: q, removes: all}]}");
    assertThat(figures.get(MEAN, "q")).isCloseTo(rho / (1 - rho), EXACT);
  }

  @Test
  void aStationThatJobsOnlyStartAtEndsEmpty() {
    Figures figures =
        byFormula(
            """
            stations: {start: {rate: 1}, a: {rate: 1}, b: {rate: 1}}
            population: {start: 4}
            routing: {start: {a: 1}, a: {b: 1}, b: {a: 1}}
            """);
    assertThat(figures.get(MEAN, "start")).isZero();
    assertThat(figures.get(THROUGHPUT, "a")).isCloseTo(0.8, EXACT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {stations: {q: {rate: 2, servers: 2}}, arrivals: {q: 5}} | q is unstable: its load is 1.250
          {stations: {q: {rate: 0.3}}, arrivals: {q: 0.1 + 0.2}} | q is unstable: its load is 1.000
          {stations: {q: {rate: 1}}, arrivals: {q: 3}, signals: [{rate: 1, to: q}]} | its load is 1.500
          {stations: {q: {discipline: delay, rate: 1}}, arrivals: {q: 1}, routing: {q: {q: 1}}} | never leave
          {stations: {q: {rate: {x: 1, y: 2}}}, classes: {x: {arrivals: {q: 1}}, y: {arrivals: {q: 1}}}} | its load is 1.500
          """)
  void anUnstableNetworkHasNoAnswer(String yaml, String message) {
    assertThatThrownBy(() -> byFormula(yaml))
        .isInstanceOf(NoAnswerException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {rate: 9, capacity: 5} | | finite capacity of 5
          {rate: {x: 9, y: 8}} | | FCFS and its rate depends on the class
          {rate: {x: 9, y: 8}, servers: 2, discipline: lcfs} | | LCFS with several servers
          {rate: {x: [9, 10], y: [8, 10]}, discipline: ps} | | differently for each class
          {rate: 9, servers: 2} | {rate: 1, to: q} | depends on its number of jobs
          {rate: 9} | {rate: 1, to: q, class: x} | picks out one of the classes
          {rate: {x: 9, y: 8}, discipline: ps} | {rate: 1, to: q} | signals take the last job
          """)
  void whatBreaksTheProductFormIsNamed(String station, String signal, String reason) {
    String yaml =
        "stations: {q: "
            + station
            + "}\nclasses: {x: {arrivals: {q: 1}}, y: {arrivals: {q: 1}}}\nsignals: ["
            + (signal == null ? "" : signal)
            + "]";
    assertThat(((ProductForm.Absent) NetworkProductForm.solve(load(yaml, 0))).reason())
        .contains(reason);
  }

  @Test
  void firstComeFirstServedWithRatesByClassFollowsPollaczekAndKhinchine() {
    String yaml =
        """
        stations: {q: {mean: {x: 0.1, y: 0.4}}}
        classes: {x: {arrivals: {q: 0.3}}, y: {arrivals: {q: 0.1}}}
        """;
    double wait = (0.3 * 0.01 + 0.1 * 0.16) / (1 - 0.07);
    Figures figures = byChain(load(yaml, 10)).figures();
    assertThat(figures.get(MEAN, "q.x")).isCloseTo(0.3 * (wait + 0.1), withinPercentage(1e-4));
    assertThat(figures.get(MEAN, "q.y")).isCloseTo(0.1 * (wait + 0.4), withinPercentage(1e-4));
  }

  @Test
  void aSignalAimedAtAClassLeavesTheOtherAlone() {
    String yaml =
        """
        stations: {q: {discipline: delay, rate: 1}}
        classes: {x: {arrivals: {q: 1}}, y: {arrivals: {q: 2}}}
        signals: [{rate: 1, to: q, class: x}]
        """;
    Figures figures = byChain(load(yaml, 25)).figures();
    assertThat(figures.get(MEAN, "q.y")).isCloseTo(2, EXACT);
    // The weight of n jobs of x is 1/(n + 1)!, which sums to e − 1.
    assertThat(figures.get(MEAN, "q.x")).isCloseTo(1 / (Math.E - 1), EXACT);
  }

  @Test
  void aSignalAimedAtTheOnlyClassThereKeepsTheProductForm() {
    Figures figures =
        byFormula(
            """
            stations: {a: {rate: 2}, b: {rate: 2}}
            classes: {x: {arrivals: {a: 1}}, y: {arrivals: {b: 1}}}
            signals: [{rate: 1, to: a, class: x}, {rate: 1, to: b, class: x}]
            """);
    assertThat(figures.get(MEAN, "a")).isCloseTo(0.5, EXACT);
    assertThat(figures.get(MEAN, "b")).isCloseTo(1, EXACT);
  }

  @Test
  void aLossSystemFollowsErlang() {
    Figures figures =
        byChain(load("{stations: {q: {rate: 1, servers: 7, capacity: 7}}, arrivals: {q: 5}}", 0))
            .figures();
    assertThat(figures.get(THROUGHPUT, "q")).isCloseTo(5 * (1 - erlangB(7, 5)), EXACT);
  }
}
