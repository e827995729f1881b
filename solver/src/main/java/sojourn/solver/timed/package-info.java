/**
 * A model's numbers at given times, and accumulated up to them. {@link
 * sojourn.solver.timed.Transient} is the way in.
 */
package sojourn.solver.timed;
