/**
 * Queueing networks: their structure ({@link sojourn.model.network.Network}), their traffic
 * equations, and the chain that they compile to. The file formats are in the packages below.
 */
package sojourn.model.network;
