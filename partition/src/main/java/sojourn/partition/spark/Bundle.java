package sojourn.partition.spark;

import java.util.Map;

/** What one task of a superstep produced: values by the id of their shards, and its summary. */
record Bundle(Map<Long, Object> values, Parcel summary) {}
