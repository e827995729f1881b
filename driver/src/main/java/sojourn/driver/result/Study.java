package sojourn.driver.result;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sojourn.model.source.Source;

/**
 * Everything that one command line produced: one result, or one for each point of a sweep.
 *
 * @param swept the constants that vary, the fastest last; none unless this is a sweep
 * @param source the model's text, for the report
 */
public record Study(List<String> swept, List<Result> results, @Nullable Source source) {
  public static Study of(Result result) {
    return new Study(List.of(), List.of(result), null);
  }

  public boolean isSweep() {
    return !swept.isEmpty();
  }

  public Result first() {
    return results.get(0);
  }
}
