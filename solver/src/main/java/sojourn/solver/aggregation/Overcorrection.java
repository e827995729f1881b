package sojourn.solver.aggregation;

import java.util.Arrays;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Shards;

/**
 * Speeds up corrections across a wide valley. Most of the flow over its boundary comes straight
 * back, so each correction goes only part of the way. Taking corrections as logarithms g, and the
 * last as having been made w times over, Aitken's rule makes this one w (g', g') / (g', g' - g)
 * times over.
 */
public final class Overcorrection {
  /** The logarithm of the most that a probability is moved beyond its correction. */
  private static final double FURTHEST = 5;

  private static final double MOST_GROWTH = 3;
  private static final double MOST_TIMES = 300;

  private final Engine engine;
  private final Generator generator;
  private final Shards<double[]> logarithms;
  private double times = 1;

  public Overcorrection(Engine engine, Generator generator) {
    this.engine = engine;
    this.generator = generator;
    logarithms = generator.shards();
  }

  /** Carries {@code corrected} further the way that it went from {@code before}. */
  public void extend(Shards<double[]> before, Shards<double[]> corrected) {
    Shards<double[]> logs = logarithms;
    double[] sums =
        engine
            .step("compare corrections", generator.partitions())
            .reading(before, corrected)
            .writing(logs)
            .sum(
                part -> {
                  double[] from = part.read(before);
                  double[] to = part.read(corrected);
                  double[] last = part.has(logs) ? part.read(logs) : new double[to.length];
                  double[] now = new double[to.length];
                  part.write(logs, now);
                  return compare(from, to, last, now);
                });
    double mean = sums[1] / sums[0];
    double lastSquared = sums[2];
    double overlap = sums[3] - mean * sums[4];
    if (lastSquared > 0) {
      double shrinkage = Math.max(1 - overlap / lastSquared, 1 / MOST_GROWTH);
      times = Math.max(1, Math.min(times / shrinkage, MOST_TIMES));
    }
    double more = times - 1;
    engine
        .step("extend the correction", generator.partitions())
        .writing(corrected, logs)
        .perform(
            part -> {
              double[] x = part.edit(corrected);
              double[] g = part.edit(logs);
              Arrays.setAll(g, i -> x[i] > 0 ? g[i] - mean : 0);
              Arrays.setAll(
                  x, i -> x[i] * Math.exp(Math.max(-FURTHEST, Math.min(more * g[i], FURTHEST))));
            });
  }

  /** Fills in g, and sums 1, g, g' g', g' g and g' over the states. */
  private static double[] compare(double[] from, double[] to, double[] last, double[] now) {
    double[] sums = new double[5];
    for (int i = 0; i < to.length; i++) {
      if (from[i] > 0 && to[i] > 0) {
        now[i] = Math.log(to[i] / from[i]);
        sums[0]++;
        sums[1] += now[i];
        sums[2] += last[i] * last[i];
        sums[3] += last[i] * now[i];
        sums[4] += last[i];
      }
    }
    return sums;
  }

  public void release() {
    engine.release(logarithms);
  }
}
