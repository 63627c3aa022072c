package dev.segswarm.gateway.internal.status;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.gateway.internal.dashboard.Crowd;
import dev.segswarm.gateway.internal.dashboard.Dashboard;
import dev.segswarm.gateway.internal.http.Route;
import dev.segswarm.gateway.internal.play.PlayRoute;
import dev.segswarm.gateway.internal.play.Streams;
import dev.segswarm.player.internal.JvmSources;
import java.util.List;

/** What the demo's server answers: all that a gateway does, with the swarm on its dashboard. */
public final class DemoRoutes {
  private DemoRoutes() {}

  /** The stream is played on the given node, and closes with it. */
  public static List<Route> of(SwarmNode node, String streamUrl, Crowd crowd) throws LoadException {
    Engine engine = node.unwrap(Engine.class);
    Streams streams = new Streams(engine, JvmSources.of(engine, streamUrl, null));
    engine.loop().execute(streams::warmUp);
    StatusRoutes status = new StatusRoutes(node, streams::states, Dashboard.Role.PLAYER);
    status.show(crowd);
    return List.of(new PlayRoute(engine, streams, List.of()), status);
  }
}
