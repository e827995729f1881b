/**
 * Aggregation: group the states, solve the small chain of flows between the groups exactly, and
 * rescale each group to its answer. It moves probability where sweeps are slowest to, and shows
 * errors that leave almost no residual.
 */
package sojourn.solver.aggregation;
