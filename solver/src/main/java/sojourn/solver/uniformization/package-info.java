/**
 * A distribution followed through time, step by step or by squaring: what transient measures and
 * passage times have in common.
 */
package sojourn.solver.uniformization;
