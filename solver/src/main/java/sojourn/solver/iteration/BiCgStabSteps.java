package sojourn.solver.iteration;

import java.io.Serializable;
import sojourn.explorer.blocks.Generator;
import sojourn.partition.Engine;
import sojourn.partition.Part;
import sojourn.partition.Shards;

/**
 * The supersteps of {@link BiCgStab}, on its usual vectors; r also serves as s. Each returns sums
 * over all columns, the first being the residual.
 */
record BiCgStabSteps(
    Iterate iterate, Shards<double[]> r, Shards<double[]> p, Shards<double[]> v, Shards<double[]> t)
    implements Serializable {

  static BiCgStabSteps of(Iterate iterate) {
    Generator generator = iterate.generator();
    return new BiCgStabSteps(
        iterate, generator.shards(), generator.shards(), generator.shards(), generator.shards());
  }

  /** The shadow residual h, which is random and so need not be stored. */
  private static double shadow(int seed, int column) {
    int hash = (column + seed) * 0x9E3779B9;
    return (hash ^ (hash >>> 15)) * 0x85EBCA6B;
  }

  private static int seed(Part part) {
    return 1 + part.index() * 0x3C6EF372;
  }

  /** Sets r = -A z and clears the rest. Returns |r| and (h, r). */
  double[] residual(Engine engine) {
    return iterate
        .pass(engine, "bicgstab residual")
        .reading(iterate.z())
        .writing(r, p, v, t)
        .sum(
            part -> {
              double[] z = part.read(iterate.z());
              double[] rs = part.overwrite(r, z.length);
              iterate.apply(part, z, rs);
              double residual = iterate.residual(part, rs);
              double[] weights = iterate.weights(part);
              int seed = seed(part);
              double rho = 0;
              for (int i = 0; i < z.length; i++) {
                rs[i] -= z[i];
                rho += shadow(seed, i) * rs[i] * (weights == null ? 1 : weights[i]);
              }
              part.write(p, new double[z.length]);
              part.write(v, new double[z.length]);
              part.write(t, new double[z.length]);
              return new double[] {residual, rho};
            });
  }

  /**
   * Ends the last iteration with z += alpha p + omega s and r = s - omega t, then sets p = r + beta
   * (p - omega v) and v = A p. Returns |r|, (h, v) and the length of z's step.
   */
  double[] direction(Engine engine, double alpha, double omega, double beta) {
    return iterate
        .step(engine, "bicgstab direction")
        .sending(
            (part, outbox) -> {
              double[] ss = part.read(r);
              double[] ps = part.read(p);
              double[] vs = part.read(v);
              double[] ts = part.read(t);
              part.read(iterate.generator().borders())
                  .push(i -> (ss[i] - omega * ts[i]) + beta * (ps[i] - omega * vs[i]), outbox);
            },
            r,
            p,
            v,
            t,
            iterate.generator().borders())
        .reading(t)
        .writing(iterate.z(), r, p, v)
        .sum(part -> direction(part, alpha, omega, beta));
  }

  private double[] direction(Part part, double alpha, double omega, double beta) {
    double[] z = part.edit(iterate.z());
    double[] rs = part.edit(r);
    double[] ps = part.edit(p);
    double[] vs = part.read(v);
    double[] ts = part.read(t);
    double[] weights = iterate.weights(part);
    double residual = 0;
    double length = 0;
    for (int i = 0; i < z.length; i++) {
      double weight = weights == null ? 1 : weights[i];
      double step = alpha * ps[i] + omega * rs[i];
      z[i] += step;
      rs[i] -= omega * ts[i];
      ps[i] = rs[i] + beta * (ps[i] - omega * vs[i]);
      residual += Math.abs(rs[i]) * weight;
      length += Math.abs(step) * weight;
    }
    vs = part.overwrite(v, z.length);
    iterate.apply(part, ps, vs);
    int seed = seed(part);
    double hv = 0;
    for (int i = 0; i < z.length; i++) {
      vs[i] = ps[i] - vs[i];
      hv += shadow(seed, i) * vs[i] * (weights == null ? 1 : weights[i]);
    }
    return new double[] {residual / iterate.size(), hv, length / iterate.size()};
  }

  /** Sets s = r - alpha v and t = A s. Returns |s|, (t, s), (t, t), (h, s) and (h, t). */
  double[] stabilization(Engine engine, double alpha) {
    return iterate
        .step(engine, "bicgstab stabilization")
        .sending(
            (part, outbox) -> {
              double[] rs = part.read(r);
              double[] vs = part.read(v);
              part.read(iterate.generator().borders()).push(i -> rs[i] - alpha * vs[i], outbox);
            },
            r,
            v,
            iterate.generator().borders())
        .reading(v)
        .writing(r, t)
        .sum(part -> stabilization(part, alpha));
  }

  private double[] stabilization(Part part, double alpha) {
    double[] ss = part.edit(r);
    addMultiple(ss, -alpha, part.read(v));
    double[] ts = part.overwrite(t, ss.length);
    iterate.apply(part, ss, ts);
    double[] weights = iterate.weights(part);
    int seed = seed(part);
    double residual = 0;
    double tDotS = 0;
    double tDotT = 0;
    double hDotS = 0;
    double hDotT = 0;
    for (int i = 0; i < ss.length; i++) {
      ts[i] = ss[i] - ts[i];
      double weight = weights == null ? 1 : weights[i];
      double s = ss[i] * weight;
      double image = ts[i] * weight;
      double h = shadow(seed, i);
      residual += Math.abs(s);
      tDotS += image * s;
      tDotT += image * image;
      hDotS += h * s;
      hDotT += h * image;
    }
    return new double[] {residual / iterate.size(), tDotS, tDotT, hDotS, hDotT};
  }

  /** Adds alpha p to z now, rather than in the next direction step. */
  void settle(Engine engine, double alpha) {
    engine
        .step("bicgstab update", p.partitions())
        .reading(p)
        .writing(iterate.z())
        .perform(part -> addMultiple(part.edit(iterate.z()), alpha, part.read(p)));
  }

  private static void addMultiple(double[] to, double factor, double[] vector) {
    for (int i = 0; i < to.length; i++) {
      to[i] += factor * vector[i];
    }
  }

  void release(Engine engine) {
    iterate.release(engine);
    engine.release(r, p, v, t);
  }
}
