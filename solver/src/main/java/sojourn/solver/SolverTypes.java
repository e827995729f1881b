package sojourn.solver;

import java.util.List;
import sojourn.partition.WireTypes;
import sojourn.solver.aggregation.CoarseChain;
import sojourn.solver.aggregation.CorrectedSweeps;
import sojourn.solver.aggregation.FlowGraph;
import sojourn.solver.aggregation.Grid;
import sojourn.solver.classes.ClassTotals;
import sojourn.solver.classes.Condensation;
import sojourn.solver.direct.Flood;

/** What the solver keeps in shards and sends in messages, besides arrays. */
public final class SolverTypes implements WireTypes {
  @Override
  public List<Class<?>> classes() {
    return List.of(
        FlowGraph.class,
        Grid.class,
        CoarseChain.class,
        CorrectedSweeps.Surplus.class,
        Flood.State.class,
        Condensation.class,
        ClassTotals.Sums[].class);
  }
}
