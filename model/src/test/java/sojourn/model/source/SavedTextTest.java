package sojourn.model.source;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.InputStream;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedTextTest {
  private static final String CLEAN = "r = 3 - 1;\n\"Café crème\" = (a, r).P';\n\nP' <a> Q\n";

  private static String read(String text, String encoding) {
    return SavedText.decode("m", text.getBytes(Charset.forName(encoding))).text();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkDecidesTheEncodingAndIsDropped(String encoding) {
    assertThat(read("\uFEFF" + CLEAN + "Очередь 队列", encoding)).isEqualTo(CLEAN + "Очередь 队列");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252", "ISO-8859-1"})
  void anUnmarkedEncodingIsToldFromTheBytes(String encoding) {
    assertThat(read(CLEAN, encoding)).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\r", "\u2028"})
  void everyLineEndIsOneNewline(String end) {
    assertThat(read(CLEAN.replace("\n", end), "UTF-8")).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\u001A", "\u001A\u001A", "\u001A\r\n"})
  void aTrailingCtrlZIsDroppedAndNoFinalNewlineIsNeeded(String tail) {
    assertThat(read(CLEAN.strip() + tail, "UTF-8")).isEqualTo(CLEAN.strip());
  }

  @Test
  void aStrayWesternByteDoesNotSpoilUtf8() {
    byte[] bytes = "Zo? crème brûlée".getBytes(UTF_8);
    bytes[2] = (byte) 0xEB;
    assertThat(SavedText.decode("m", bytes).text()).isEqualTo("Zoë crème brûlée");
  }

  @Test
  void aCtrlZByteMayFollowUtf16() {
    byte[] text = ("\uFEFF" + CLEAN).getBytes(UTF_16LE);
    byte[] marked = Arrays.copyOf(text, text.length + 1);
    marked[text.length] = 0x1A;
    assertThat(SavedText.decode("m", marked).text()).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\u00A0", "\u202F", "\u2009", "\u3000", " \u200B"})
  void everySpaceIsAPlainOne(String space) {
    assertThat(read(CLEAN.replace(" ", space), "UTF-8")).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @CsvSource({"−, UTF-8", "–, windows-1252"})
  void pastedMinusesAndQuotesAreStraightened(String minus, String encoding) {
    String pasted = "r = 3 " + minus + " 1;\n“Café crème” = (a, r).P’;\n\nP’ <a> Q\n";
    assertThat(read(pasted, encoding)).isEqualTo(CLEAN);
  }

  @Test
  void curlyQuotesInsideAStringDoNotEndIt() {
    String text = "<place name=\"the “fast” one\" note='l’usine'/>";
    assertThat(read(text, "UTF-8")).isEqualTo(text);
    assertThat(read("\"half pasted” + P' + Q’a", "UTF-8")).isEqualTo("\"half pasted\" + P' + Q'a");
  }

  @Test
  void accentsAreComposed() {
    assertThat(read(Normalizer.normalize(CLEAN, Normalizer.Form.NFD), "UTF-8")).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @CsvSource({
    "KOI8-R, KOI8-R, Очередь",
    "Shift_JIS, Shift_JIS, 待ち行列",
    "ISO-8859-2, ISO-8859-2, Łódź",
    "ISO-8859-1, ISO-8859-1, Café",
    "ISO-8859-1, UTF-8, Café",
    "ISO-8859-1, UTF-16, Café",
    "UTF-8, windows-1252, Café",
    "UTF-16, UTF-8, Café"
  })
  void anXmlDeclarationHoldsUnlessTheBytesDisproveIt(String declared, String saved, String name) {
    String text = "<?xml version=\"1.0\" encoding=\"" + declared + "\"?><a>" + name + "</a>";
    assertThat(read(text, saved)).isEqualTo(text);
  }

  @Test
  void anUnknownEncodingIsNamed() {
    assertThatThrownBy(() -> read("<?xml version='1.0' encoding='runes'?><a/>", "UTF-8"))
        .hasMessageContaining("m:1:31: error: unknown encoding runes");
  }

  @Test
  void aWorkbookIsNotText() {
    assertThatThrownBy(() -> SavedText.decode("m", "PK\3\4\0\0\0\0sheet".getBytes(UTF_8)))
        .hasMessageContainingAll("not a text file", "CSV");
  }

  @Test
  void anEndlessFileIsRefusedAtTheLimit() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return ' ';
          }

          @Override
          public int read(byte[] into, int offset, int length) {
            return length;
          }
        };
    assertThatThrownBy(() -> SavedText.read("m", endless)).hasMessageContaining("64 MiB");
  }
}
