package sojourn.partition.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocationTest {
  @TempDir Path folder;

  private Location root(boolean hadoop) {
    return hadoop ? new HadoopLocation("file:" + folder) : Location.of(folder.toString());
  }

  private static String text(Location file) throws IOException {
    try (InputStream in = file.open()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFileIsReplacedWholeOrNotAtAll(boolean hadoop) throws IOException {
    Location directory = root(hadoop).child("new folder");
    Location file = directory.child("result.json");
    file.writeWhole(out -> out.write("first".getBytes(UTF_8)));
    file.writeWhole(out -> out.write("second".getBytes(UTF_8)));
    assertThatThrownBy(
            () ->
                file.writeWhole(
                    out -> {
                      out.write(new byte[100_000]);
                      throw new IOException("disk full");
                    }))
        .hasMessage("disk full");
    assertThat(text(file)).isEqualTo("second");
    assertThat(file.size()).isEqualTo(6);
    assertThat(directory.list()).containsExactly("result.json");
    directory.delete();
    assertThat(directory.exists()).isFalse();
    assertThat(directory.list()).isEmpty();
  }

  @Test
  void aLinkIsWrittenThrough() throws IOException {
    Path target = Files.writeString(folder.resolve("target"), "old");
    Path link = Files.createSymbolicLink(folder.resolve("link"), target);
    Location.of(link.toString()).writeWhole(out -> out.write('x'));
    assertThat(link).isSymbolicLink();
    assertThat(target).hasContent("x");
  }

  @Test
  void aFileUriMayEscapeItsSpacesOrNot() throws IOException {
    Path file = Files.writeString(folder.resolve("my model.pepa"), "P");
    for (String name : Stream.of(file.toUri().toString(), "file:" + file).toList()) {
      assertThat(Location.of(name)).isInstanceOf(LocalLocation.class);
      assertThat(text(Location.of(name))).isEqualTo("P");
    }
  }

  @Test
  void anUnknownSchemeIsAFailureOfStorage() {
    assertThatThrownBy(() -> Location.of("nosuch:///model.pepa").exists())
        .isInstanceOf(IOException.class)
        .hasMessageContaining("nosuch");
  }
}
