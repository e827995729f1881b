/**
 * Iterations toward a stationary vector. A {@link sojourn.solver.iteration.Splitting} is one pass
 * over a block; an {@link sojourn.solver.iteration.Iteration} drives passes, one a superstep. When
 * to stop is decided elsewhere.
 */
package sojourn.solver.iteration;
