/**
 * The Spark engine: shards are cached RDDs, messages are an ordinary shuffle, and a superstep is
 * one job. It uses only Spark's Java API, so that one jar runs on Spark 3.5 and 4.
 */
package sojourn.partition.spark;
