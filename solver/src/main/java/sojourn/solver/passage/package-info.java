/**
 * Passage times. A {@link sojourn.solver.passage.Passage} says where one starts and ends, and
 * {@link sojourn.solver.passage.PassageTime} finds its distribution and moments.
 */
package sojourn.solver.passage;
