package sojourn.driver.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import org.junit.jupiter.api.Test;
import sojourn.partition.Progress.Update;

class ProgressDisplayTest {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private long seconds;

  private ProgressDisplay halfSolved(int columns) {
    Console console = new Console(OutputStream.nullOutputStream(), err, columns);
    ProgressDisplay display = new ProgressDisplay(console, () -> seconds * 1_000_000_000);
    seconds = 5;
    display.report(Update.of("exploring", 2_546_432, "states"));
    seconds = 15;
    display.report(new Update("solving", 40, "iterations", 3e-4, 0.5));
    return display;
  }

  @Test
  void aLogGetsPlainLines() {
    try (ProgressDisplay display = halfSolved(0)) {
      display.draw();
    }
    assertThat(err.toString(UTF_8))
        .isEqualTo("solving 2.5M states: 40 iterations (4.0/s), error 3e-04, 10 s left\n");
  }

  @Test
  void workThatLiesAheadHasNoRate() {
    try (ProgressDisplay display = halfSolved(0)) {
      seconds = 16;
      display.report(Update.ahead("assembling", 2_546_432, "states"));
      seconds = 20;
      display.draw();
    }
    assertThat(err.toString(UTF_8)).isEqualTo("assembling: 2,546,432 states, 5 s so far\n");
  }

  @Test
  void aTerminalGetsABarThatFitsAndIsErased() {
    try (ProgressDisplay display = halfSolved(21)) {
      display.draw();
    }
    assertThat(err.toString(UTF_8)).isEqualTo("\r[#####.....] solving\u001B[K\r\u001B[K");
  }

  @Test
  void itRemembersHowFarTheWorkGot() {
    try (ProgressDisplay display = halfSolved(0)) {
      assertThat(display.reached()).isEqualTo("solving, after 40 iterations (2,546,432 states)");
    }
  }
}
