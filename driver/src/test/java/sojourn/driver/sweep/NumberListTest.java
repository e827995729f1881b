package sojourn.driver.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumberListTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0.5, 1,2e0      | [0.5, 1.0, 2.0]
          1..3,10         | [1.0, 2.0, 3.0, 10.0]
          0.1..0.4:0.1    | [0.1, 0.2, 0.3, 0.4]
          0..1:0.4        | [0.0, 0.4, 0.8]
          0..1:1/3        | [0.0, 0.3333333333333333, 0.6666666666666666, 1.0]
          1..−1           | [1.0, 0.0, -1.0]
          1/4,min(2, 3)   | [0.25, 2.0]
          """)
  void listsAndRangesGiveTheNumbersAsWritten(String text, String numbers) {
    assertThat(NumberList.parse("--times", text, 10)).hasToString(numbers);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1,,2      | --times:1:3
          0.1..1    | steps of 1
          1..2:0    | must be positive
          0,05      | a comma separates
          1,000     | a comma separates
          1...5     | two dots
          1/0       | not a finite number
          1..9,1..2 | more than 10 points
          """)
  void whatIsUnclearIsRefused(String text, String words) {
    assertThatThrownBy(() -> NumberList.parse("--times", text, 10)).hasMessageContaining(words);
  }
}
