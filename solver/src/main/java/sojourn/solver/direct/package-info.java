/** Exact solution of a chain that fits in one task, by GTH elimination. */
package sojourn.solver.direct;
