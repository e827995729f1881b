package sojourn.solver.timed;

import java.util.List;
import sojourn.partition.WireTypes;
import sojourn.solver.uniformization.Jumps;

/** What uniformization keeps in shards, besides arrays. */
public final class TimedTypes implements WireTypes {
  @Override
  public List<Class<?>> classes() {
    return List.of(Jumps.class, Sums.class, RewardTable.class);
  }
}
