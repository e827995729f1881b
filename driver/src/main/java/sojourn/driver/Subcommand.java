package sojourn.driver;

import java.io.IOException;
import sojourn.driver.console.Console;

/** A command of {@code sojourn}, whose fields picocli has filled in. */
interface Subcommand {
  /** Returns the exit code, or throws: {@link Main} explains any exception. */
  int run(Console console) throws IOException;
}
