/** Files on the local disk or behind a Hadoop URI. A local one loads no Hadoop class. */
package sojourn.partition.files;
