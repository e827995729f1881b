package sojourn.partition;

import java.io.Serializable;

/** A cheap handle on an immutable value that the driver and every kernel can read. */
public interface Shared<T> extends Serializable {
  T get();
}
