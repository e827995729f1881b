/**
 * Numerical methods over the generator's blocks. {@link sojourn.solver.SteadyState} is the way in
 * for the long run; the packages below hold its parts, which other questions share.
 */
package sojourn.solver;
