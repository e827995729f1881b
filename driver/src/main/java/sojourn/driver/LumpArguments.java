package sojourn.driver;

import java.io.Serializable;
import picocli.CommandLine.Option;

/** Whether to lump a chain before solving it. */
final class LumpArguments implements Serializable {
  private static final long serialVersionUID = 1;

  @Option(
      names = "--lump",
      order = 32,
      description = "Takes the coarsest lumped chain that keeps every reported number.")
  boolean wanted;
}
