package sojourn.solver.iteration;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Shards;

/** Plain repetition of a splitting: Jacobi, power or Gauss-Seidel. */
public final class Relaxation implements Iteration {
  /** The share of each change that is taken. With all of it, a periodic chain never settles. */
  private static final double DAMPING = 0.9;

  private final Engine engine;
  private final Generator generator;
  private final Splitting splitting;
  private final String name;
  private final Shards<double[]> next;
  private final DoubleArrayList residuals = new DoubleArrayList();
  private @Nullable Iterate iterate;

  public Relaxation(Engine engine, Generator generator, Splitting splitting, String name) {
    this.engine = engine;
    this.generator = generator;
    this.splitting = splitting;
    this.name = name;
    next = generator.shards();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void restart(Shards<double[]> x, double floor) {
    iterate = Iterate.start(engine, generator, splitting, x, floor, iterate);
    residuals.clear();
  }

  @Override
  public double advance() {
    Iterate current = Objects.requireNonNull(iterate);
    Shards<double[]> buffer = next;
    double residual =
        current
            .pass(engine, name)
            .writing(current.z(), buffer)
            .sum(
                part -> {
                  double[] z = part.edit(current.z());
                  double[] image = part.overwrite(buffer, z.length);
                  current.apply(part, z, image);
                  double share = current.residual(part, image);
                  for (int i = 0; i < z.length; i++) {
                    z[i] += DAMPING * (image[i] - z[i]);
                  }
                  return new double[] {share};
                })[0];
    residuals.add(residual);
    return residual;
  }

  /** Changes that shrink by a factor r each step add up to 1 / (1 - r) times the first. */
  @Override
  public double amplification() {
    int last = residuals.size() - 1;
    int window = Math.min(last, 4 + last / 8);
    if (window <= 0) {
      return 1;
    }
    double decay =
        Math.log(residuals.getDouble(last - window) / residuals.getDouble(last)) / window;
    // A residual that has stopped falling, at the limit of rounding, says nothing of the rate.
    return decay > 0 ? Math.min(1 + 1 / decay, 100.0 * last) : last;
  }

  @Override
  public double snapshot(Shards<double[]> x) {
    return Objects.requireNonNull(iterate).snapshot(engine, x);
  }

  @Override
  public void release() {
    if (iterate != null) {
      iterate.release(engine);
    }
    engine.release(next);
  }
}
