package sojourn.driver;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import sojourn.driver.console.Console;
import sojourn.driver.route.Run;
import sojourn.driver.route.SteadyRoute;
import sojourn.driver.sweep.Sweep;

@Command(
    name = "steady",
    description = "Finds a model's long-run throughputs, means and measures.",
    footer = {
      "  sojourn steady examples/kanban.pepa --const t=3",
      "  sojourn steady examples/kanban.pepa --const t=3 --measure 'idle=Cell1.x == 0'",
      "  sojourn steady examples/kanban.pepa --const t=1..4 --output study.csv",
      "  sojourn steady examples/kanban.pepa --master 'local[*]' --format json"
    })
final class SteadyCommand extends ModelCommand {
  private static final long serialVersionUID = 1;

  @Mixin AccuracyArguments accuracy = new AccuracyArguments();

  @Override
  void prepare(Sweep sweep, Console console) {
    accuracy.check();
  }

  @Override
  public void answer(Run run) {
    SteadyRoute.solve(run, accuracy.method, accuracy.steadyOptions());
  }
}
