package sojourn.model.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sojourn.model.source.InputException;
import sojourn.model.source.Source;

class ExpressionParserTest {
  private static double valueWithNamesAsThree(String text) {
    return ExpressionParser.parse(new Source("e", text))
        .bind(name -> Expr.of(3))
        .evaluate(new long[0]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          1. + .5 + 25e-2; 1.75
          10 - x - 2 * x / 6; 6
          -x * -2; 6
          x > 2 && x < 3 || !0; 1
          if x == 3 then if 0 then 1 else 2 else 5; 2
          min(5, x, 4) + max(1, 2) + mod(-1, x) + pow(2, x); 15
          abs(-2) + floor(1.5) + ceil(1.5) + sqrt(4) + exp(0) + log(1); 8
          """)
  void operatorsHaveTheirUsualMeaningAndPrecedence(String text, double value) {
    assertThat(valueWithNamesAsThree(text)).isEqualTo(value);
  }

  @Test
  void namesMayBeDottedPrimedQuotedOrInAnyScript() {
    Source source = new Source("e", "x: 𝜆 + Q'.n + \"web 1\".gold + очередь # no");
    List<String> names = new ArrayList<>();
    ExpressionParser.parse(source.span(3, source.text().indexOf('#')))
        .walk(
            part -> {
              if (part instanceof Expr.Name name) {
                names.add(name.name() + "@" + name.span().text());
              }
            });
    assertThat(names)
        .containsExactly("𝜆@𝜆", "Q'.n@Q'.n", "web 1.gold@\"web 1\".gold", "очередь@очередь");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          1 +; e:1:4: error: expected a value after +
          (1 + 2; expected ) or an operator after 2
          0,5; decimal comma
          x % 2; mod(a, b)
          x = 2; write == to compare
          1 < x < 3; join two comparisons
          2x; 2x is not a number
          1e400; too large
          1e-400; too small
          sqr(2); did you mean sqrt?
          pow(2); two arguments
          2 ^ 3; pow(a, b)
          """)
  void aMistakeIsNamed(String text, String message) {
    assertThatThrownBy(() -> valueWithNamesAsThree(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aLongSumIsNotADeepOne() {
    assertThat(valueWithNamesAsThree("x" + " + x - 1".repeat(10_000))).isEqualTo(20_003);
  }

  @Test
  void deepNestingIsRefused() {
    for (String text :
        List.of(
            "(".repeat(50_000) + "x",
            "-".repeat(50_000) + "x",
            "x" + "/x".repeat(50_000),
            "if x then 1 else ".repeat(50_000) + "0")) {
      assertThatThrownBy(() -> valueWithNamesAsThree(text)).hasMessageContaining("levels deep");
    }
  }
}
