/** Sweeps: the points that lists and ranges of constants make, and answering at each. */
package sojourn.driver.sweep;
