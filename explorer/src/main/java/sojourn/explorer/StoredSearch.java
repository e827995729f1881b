package sojourn.explorer;

import sojourn.model.FieldOverflow;
import sojourn.model.Model;
import sojourn.partition.Engine;
import sojourn.partition.Progress;
import sojourn.partition.Shards;
import sojourn.partition.Shared;
import sojourn.partition.store.Journal;
import sojourn.partition.store.Notes.Phase;
import sojourn.partition.store.Series;
import sojourn.partition.store.StoreFile;
import sojourn.partition.store.Termination;

/** A search that begins from its last checkpoint, and saves more as it goes. */
final class StoredSearch {
  /** With this many states, assembly is long enough to save the finished search before it. */
  private static final long WORTH_KEEPING = 4_000_000;

  private final Engine engine;
  private final ExploreOptions options;
  private final Progress progress;
  private final Journal journal;
  private final Series checkpoints;
  private Widened widened;

  private record Manifest(Widened widened, int partitions, long states, long unfinished) {}

  StoredSearch(
      Engine engine,
      Model model,
      String key,
      ExploreOptions options,
      Progress progress,
      Journal journal) {
    this.engine = engine;
    this.options = options;
    this.progress = progress;
    this.journal = journal;
    checkpoints = journal.series(Phase.EXPLORATION, key);
    widened = Widened.notYet(model);
  }

  StateSpace run() {
    Search.Position position = checkpoints.restore(this::restore).orElse(null);
    while (true) {
      Shared<Model> model = engine.share(widened.model());
      try (Search search = new Search(engine, model, options, progress)) {
        return search.run(position, reached -> saveIfDue(reached, model));
      } catch (FieldOverflow overflow) {
        widened = widened.after(overflow);
        position = null;
      }
    }
  }

  /** The model as the search has left it. */
  Widened widened() {
    return widened;
  }

  void discardCheckpoints() {
    checkpoints.clear();
  }

  private void saveIfDue(Search.Position position, Shared<Model> model) {
    boolean last =
        position.states() > options.maxStates()
            || (position.unfinished() == 0 && position.states() >= WORTH_KEEPING);
    if (!last && !journal.due()) {
      return;
    }
    Shards<Frontier> frontiers = position.frontiers();
    checkpoints.commit(
        2,
        frontiers.partitions(),
        commit -> {
          engine
              .step("save the search", frontiers.partitions())
              .reading(frontiers)
              .perform(
                  part ->
                      commit
                          .part("frontier", part.index())
                          .write(out -> Codecs.write(part.read(frontiers), model.get(), out)));
          return out -> {
            widened.writeTo(out);
            out.int32(frontiers.partitions());
            out.int64(position.states());
            out.int64(position.unfinished());
          };
        });
    Termination.safePoint();
  }

  private Search.Position restore(StoreFile commit) {
    Manifest manifest =
        Series.manifest(
            commit,
            in ->
                new Manifest(
                    Widened.readFrom(in, widened.model(), commit),
                    in.int32(),
                    in.int64(),
                    in.int64()));
    Shards<Frontier> frontiers = Shards.of(manifest.partitions);
    Shared<Model> model = engine.share(manifest.widened.model());
    progress.report(Progress.Update.ahead("reading the store", manifest.states, "states"));
    try {
      engine
          .step("restore the search", frontiers.partitions())
          .writing(frontiers)
          .perform(
              part ->
                  part.write(
                      frontiers,
                      commit
                          .part("frontier", part.index())
                          .read(in -> Codecs.frontier(in, model.get()))
                          .orElseThrow(() -> Widened.mismatch(commit))));
    } catch (RuntimeException e) {
      engine.release(frontiers);
      throw e;
    }
    widened = manifest.widened;
    journal.notes().resumed(Phase.EXPLORATION);
    return new Search.Position(frontiers, manifest.states, manifest.unfinished);
  }
}
