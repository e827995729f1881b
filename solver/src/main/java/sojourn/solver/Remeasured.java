package sojourn.solver;

import java.util.List;
import sojourn.model.FieldOverflow;
import sojourn.model.Model;
import sojourn.model.Quantity;
import sojourn.model.Successors;

/** A model that has been explored, with other quantities for a solver to get right. */
public record Remeasured(Model inner, List<Quantity> quantities) implements DerivedModel {
  @Override
  public Successors successors() {
    return inner.successors();
  }

  @Override
  public Model widened(FieldOverflow overflow) {
    throw new IllegalStateException("the quantities are bound to the layout as it is");
  }
}
