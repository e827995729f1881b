package sojourn.model.pepa.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import sojourn.model.pepa.Channel;
import sojourn.model.pepa.PepaSystem;

/** A {@link Channel} with its plan. */
record Route(int action, int label, Plan plan) implements Serializable {
  static Route[] all(PepaSystem system, Packing packing) {
    List<Route> routes = new ArrayList<>();
    for (Channel channel : system.channels()) {
      Plan plan = Plan.of(channel.party(), channel.action(), packing);
      boolean apart = plan instanceof Plan.Group group && !group.together();
      for (Plan part : apart ? ((Plan.Group) plan).parts() : new Plan[] {plan}) {
        routes.add(new Route(channel.action(), channel.label(), part));
      }
    }
    return routes.toArray(new Route[0]);
  }
}
