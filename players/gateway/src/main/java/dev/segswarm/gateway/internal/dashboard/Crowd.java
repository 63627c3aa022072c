package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.Traffic;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The demo's swarm, as the dashboard draws and changes it. Each function may block.
 *
 * @param nodes those that are present, by name, in the order in which they came
 * @param traffic of every node, also of those that have left
 * @param add lets a viewer join; false if there is no room
 * @param remove makes a viewer leave; false if there is none
 */
public record Crowd(
    String streamUrl,
    String trackerUrl,
    Supplier<Map<String, SwarmNode>> nodes,
    Supplier<List<Traffic>> traffic,
    BooleanSupplier add,
    BooleanSupplier remove) {

  /** Where a tab gets the browser library: from the demo's own tracker. */
  String libraryUrl() {
    return "http://" + URI.create(trackerUrl).getRawAuthority() + "/segswarm.js";
  }
}
