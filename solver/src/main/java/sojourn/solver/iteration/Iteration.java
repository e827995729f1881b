package sojourn.solver.iteration;

import sojourn.partition.Shards;

/**
 * A sequence of approximations to a stationary vector, kept on an engine. A residual is the size of
 * T z - z as a share of the size of z, with each state weighted as {@link #restart} says.
 */
public interface Iteration {
  /** The name that results give as their method. */
  String name();

  /**
   * Begins from a distribution.
   *
   * @param floor states with more than this share of the flow are weighted so that their relative
   *     errors count alike; at 1, absolute errors do
   */
  void restart(Shards<double[]> x, double floor);

  /** Takes a step and returns the residual, which is NaN after a breakdown. */
  double advance();

  /** How many times its residual the error has been seen to be. */
  double amplification();

  /** Writes the current distribution, at any scale, and returns its true residual. */
  double snapshot(Shards<double[]> x);

  /** Frees the vectors until the next restart. */
  void release();
}
