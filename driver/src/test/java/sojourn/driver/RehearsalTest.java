package sojourn.driver;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RehearsalTest {
  @Test
  void everyLineRunsOnTheExamples() {
    assertThat(Rehearsal.run("examples")).isEmpty();
  }
}
