package sojourn.explorer;

import sojourn.model.FieldOverflow;
import sojourn.model.Model;
import sojourn.partition.Engine;
import sojourn.partition.Progress;

/** Turns a model into its chain. */
public final class Explorer {
  private Explorer() {}

  /** Finds the reachable states and assembles the generator over them. */
  public static Chain explore(
      Engine engine, Model model, ExploreOptions options, Progress progress) {
    return assemble(engine, reach(engine, model, options, progress), progress);
  }

  /** Finds the reachable states, sorted and cut into blocks. */
  public static StateSpace reach(
      Engine engine, Model model, ExploreOptions options, Progress progress) {
    Model widest = model;
    while (true) {
      try (Search search = new Search(engine, engine.share(widest), options, progress)) {
        return search.run();
      } catch (FieldOverflow overflow) {
        widest = widest.widened(overflow);
      }
    }
  }

  public static Chain assemble(Engine engine, StateSpace space, Progress progress) {
    progress.report(Progress.Update.ahead("assembling", space.size(), "states"));
    engine.endPhase();
    return Assembly.of(engine, space);
  }
}
