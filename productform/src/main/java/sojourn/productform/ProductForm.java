package sojourn.productform;

import java.util.List;
import java.util.Map;
import sojourn.model.Figures;

/** The outcome of looking for a product form. An unstable model is an exception instead. */
public sealed interface ProductForm {
  /**
   * A theorem's conditions hold, and these are the model's long-run figures.
   *
   * @param reversedRates by action; empty where the theorem has none
   * @param working the steps of the solution, as lines to show above the table
   */
  record Found(
      String theorem,
      Map<String, Double> reversedRates,
      Figures figures,
      double errorEstimate,
      List<String> working)
      implements ProductForm {}

  /**
   * No theorem applies.
   *
   * @param reason the condition that fails, and where
   * @param infinite whether the chain is known to be infinite, so that exploring is pointless
   */
  record Absent(String reason, boolean infinite) implements ProductForm {}
}
