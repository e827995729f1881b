/** Reducible chains: their closed classes, and the chance of ending in each. */
package sojourn.solver.classes;
