package sojourn.driver;

import picocli.CommandLine.Command;
import sojourn.driver.route.Run;

@Command(
    name = "explore",
    description = "Counts a model's states, transitions and deadlocks.",
    footer = {
      "  sojourn explore examples/kanban.pepa",
      "  sojourn explore examples/kanban.pepa --const t=1..6 --max-states 20000000"
    })
final class ExploreCommand extends ModelCommand {
  private static final long serialVersionUID = 1;

  @Override
  public void answer(Run run) {
    run.chain();
  }
}
