package sojourn.model.cache;

import java.util.List;
import sojourn.model.source.Diagnostic;

/**
 * The objects that a cache may hold, in the order in which a rejuvenation goes round them.
 *
 * @param requests the rate at which each is asked for, which makes it fresh
 * @param ageing the rate at which its age grows by one
 */
public record Catalogue(
    List<String> names,
    double[] requests,
    double[] ageing,
    double[] sizes,
    List<Diagnostic> warnings) {
  public int size() {
    return names.size();
  }
}
