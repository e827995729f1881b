/**
 * The product forms of queueing networks (Jackson, Gordon–Newell, BCMP and G-networks), and the
 * response times that follow from them.
 */
package sojourn.productform.network;
