package sojourn.solver.iteration;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Shards;

/**
 * Van der Vorst's BiCGStab on A z = 0, with A = I - T for a splitting T. Each half of an iteration
 * is one superstep, with its vector updates and inner products fused around one pass. This class
 * keeps the scalars; {@link BiCgStabSteps} has the kernels.
 */
public final class BiCgStab implements Iteration {
  private final Engine engine;
  private final Generator generator;
  private final Splitting splitting;
  private @Nullable BiCgStabSteps steps;
  private Half next = Half.RESIDUAL;
  private double rho;
  private double alpha;
  private double omega;
  private double beta;

  /** How much of p has yet to be added to z. */
  private double owed;

  private double lastResidual;
  private double amplification = 1;

  private enum Half {
    RESIDUAL,
    DIRECTION,
    STABILIZATION
  }

  public BiCgStab(Engine engine, Generator generator, Splitting splitting) {
    this.engine = engine;
    this.generator = generator;
    this.splitting = splitting;
  }

  @Override
  public String name() {
    return "bicgstab";
  }

  @Override
  public void restart(Shards<double[]> x, double floor) {
    Iterate iterate =
        Iterate.start(
            engine, generator, splitting, x, floor, steps == null ? null : steps.iterate());
    steps = steps == null ? BiCgStabSteps.of(iterate) : steps.on(iterate);
    next = Half.RESIDUAL;
    owed = 0;
    amplification = 1;
  }

  @Override
  public double advance() {
    BiCgStabSteps kernels = Objects.requireNonNull(steps);
    return switch (next) {
      case RESIDUAL -> begin(kernels);
      case DIRECTION -> direct(kernels);
      case STABILIZATION -> stabilize(kernels);
    };
  }

  private double begin(BiCgStabSteps kernels) {
    settle(kernels);
    double[] sums = kernels.residual(engine);
    rho = sums[1];
    omega = 0;
    beta = 0;
    lastResidual = sums[0];
    next = Half.DIRECTION;
    return lastResidual;
  }

  private double direct(BiCgStabSteps kernels) {
    double[] sums = kernels.direction(engine, owed, omega, beta);
    owed = 0;
    double residual = sums[0];
    if (sums[2] > 0) {
      amplification = Math.max(amplification, sums[2] / Math.max(lastResidual, residual));
    }
    lastResidual = residual;
    alpha = rho / sums[1];
    next = usable(alpha) ? Half.STABILIZATION : Half.RESIDUAL;
    return residual;
  }

  private double stabilize(BiCgStabSteps kernels) {
    double[] sums = kernels.stabilization(engine, alpha);
    owed = alpha;
    omega = sums[1] / sums[2];
    double nextRho = sums[3] - omega * sums[4];
    beta = nextRho / rho * (alpha / omega);
    rho = nextRho;
    next = usable(beta) ? Half.DIRECTION : Half.RESIDUAL;
    return sums[0];
  }

  /** After a breakdown the recurrence begins again from the current z. */
  private static boolean usable(double scalar) {
    return Double.isFinite(scalar) && scalar != 0;
  }

  private void settle(BiCgStabSteps kernels) {
    if (owed != 0) {
      kernels.settle(engine, owed);
      owed = 0;
    }
  }

  @Override
  public double amplification() {
    return amplification;
  }

  @Override
  public double snapshot(Shards<double[]> x) {
    BiCgStabSteps kernels = Objects.requireNonNull(steps);
    settle(kernels);
    return kernels.iterate().snapshot(engine, x);
  }

  @Override
  public void release() {
    if (steps != null) {
      steps.release(engine);
    }
  }
}
