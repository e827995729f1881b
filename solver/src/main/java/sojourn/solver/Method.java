package sojourn.solver;

/** A numerical method for the steady state. */
public enum Method {
  /** Picks among the others, elimination and aggregation, and changes course as needed. */
  AUTO,
  JACOBI,
  POWER,
  GAUSS_SEIDEL,
  BICGSTAB
}
