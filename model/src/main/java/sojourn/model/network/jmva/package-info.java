/** Reads the files of JMT's JMVA. Start at {@link sojourn.model.network.jmva.JmvaNetwork}. */
package sojourn.model.network.jmva;
