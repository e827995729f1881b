package sojourn.driver.route;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import sojourn.model.source.Diagnostic;
import sojourn.model.source.InputException;
import sojourn.model.source.SavedText;
import sojourn.model.source.Source;
import sojourn.model.source.Spelling;
import sojourn.partition.files.FileFailure;
import sojourn.partition.files.Location;

/** Reads a file that the command line names. */
public final class InputFile {
  private InputFile() {}

  public static Source read(Location file) {
    try {
      if (!file.exists()) {
        throw new InputException(
            Diagnostic.error(null, "there is no file " + file)
                .withHint(Spelling.didYouMean(file.fileName(), neighbours(file))));
      }
      if (file.isDirectory()) {
        throw new InputException(file + " is a directory, not a file");
      }
      try (InputStream in = file.open()) {
        return SavedText.read(file.toString(), in);
      }
    } catch (IOException e) {
      throw FileFailure.of("read", file, e);
    }
  }

  private static List<String> neighbours(Location file) {
    try {
      return file.sibling(".").list();
    } catch (IOException unlisted) {
      return List.of();
    }
  }
}
