package sojourn.driver;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sojourn.driver.export.StateFile;
import sojourn.driver.sweep.Sweep;
import sojourn.model.source.InputException;
import sojourn.partition.files.Location;

/** Where each state's probability goes, if anywhere. */
final class DistributionArguments implements Serializable {
  private static final long serialVersionUID = 1;

  @Option(
      names = "--distribution",
      paramLabel = "URI",
      order = 43,
      description =
          "Writes every state's variables and probability as CSV; on Spark, a directory of parts.")
  @Nullable String uri;

  @Nullable Location target() {
    return uri == null ? null : Location.of(uri);
  }

  /** Fails before the work if the distribution could not be written. */
  void check(ModelCommand command, Sweep sweep, LumpArguments lump) {
    Location target = target();
    if (target == null) {
      return;
    }
    if (!sweep.swept().isEmpty()) {
      throw new InputException("--distribution writes one vector, so --const cannot make a sweep");
    }
    if (lump.wanted) {
      throw new InputException(
          "--distribution needs every state's probability, and --lump finds only each class's; leave one of them out");
    }
    command.output.checkApart("--distribution", target);
    if (command.engine.isSpark() && StateFile.isFolderOfParts(target)) {
      return;
    }
    OutputArguments.checkTarget("--distribution", target, command.model.file());
  }
}
