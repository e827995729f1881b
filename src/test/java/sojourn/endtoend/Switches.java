package sojourn.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.StringJoiner;

/** Independent switches: a chain of any size that converges fast and has a closed form. */
final class Switches {
  private Switches() {}

  /** A model of 2^count states, in which switch i goes on at rate i and off at rate off. */
  static String pepa(int count) {
    StringBuilder text = new StringBuilder("off = 7;\n");
    StringJoiner system = new StringJoiner(" || ");
    for (int i = 1; i <= count; i++) {
      text.append("Off# = (up#, #).On#; On# = (down#, off).Off#;\n".replace("#", "" + i));
      system.add("Off" + i);
    }
    return text + "measure both = On1 * On" + count + ";\n" + system + "\n";
  }

  /** Checks every switch, and the chance that the first and the last are both on. */
  static void assertSolved(JsonNode result, int count) {
    assertThat(result.get("states").asLong()).isEqualTo(1L << count);
    assertThat(result.get("transitions").asLong()).isEqualTo((long) count << count);
    double off = result.at("/constants/off").asDouble();
    for (int i = 1; i <= count; i++) {
      assertThat(result.at("/mean/On" + i).asDouble())
          .isCloseTo(i / (i + off), withinPercentage(1e-4));
    }
    assertThat(result.at("/measures/both").asDouble())
        .isCloseTo(1 / (1 + off) * count / (count + off), withinPercentage(1e-4));
  }

  /** The phase that a result says it resumed from, or "null". */
  static String resumedFrom(JsonNode result) {
    return result.at("/run/resumedFrom").asText();
  }
}
