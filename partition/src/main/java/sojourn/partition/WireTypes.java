package sojourn.partition;

import java.util.List;

/**
 * A module's list of the classes that it keeps in shards or sends in messages, found as a service.
 * Kryo refuses any other class. The types of their fields are included without being listed.
 */
public interface WireTypes {
  List<Class<?>> classes();
}
