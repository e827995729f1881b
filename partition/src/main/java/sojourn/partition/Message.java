package sojourn.partition;

/** What one partition sent to another. */
public record Message<M>(int from, M payload) {}
