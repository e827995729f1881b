/**
 * Measures Sojourn, as a whole process beside PRISM and kernel by kernel. Not part of the product.
 */
package sojourn.bench;
