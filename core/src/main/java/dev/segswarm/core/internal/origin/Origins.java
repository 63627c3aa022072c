package dev.segswarm.core.internal.origin;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A node's way to all its origins, and what it has learnt of each.
 *
 * <p>A time-out is reported as the retry policy says, so that a caller can turn to another server.
 * But the request itself lives on for a moment, and the next attempt takes it over: hanging up on a
 * slow packager would only make it start again.
 */
public final class Origins implements Origin {
  private static final int MAX_SERVERS = 256;

  private final EventLoop loop;
  private final Origin network;
  private final Supplier<LoaderSettings> settings;
  private final Map<String, OriginHabits> servers = new LinkedHashMap<>(4, 0.75f, true);
  private final Map<PatientRequest.Key, PatientRequest> timedOut = new HashMap<>();
  private String lastServer = "\0";
  private OriginHabits lastHabits = new OriginHabits();

  public Origins(EventLoop loop, Origin network, Supplier<LoaderSettings> settings) {
    this.loop = loop;
    this.network = network;
    this.settings = settings;
  }

  /** The habits of a URL's host and port. Each pass asks this for each segment. */
  public OriginHabits at(String url) {
    if (!url.startsWith(lastServer) || !url.startsWith("/", lastServer.length())) {
      lastServer = url.substring(0, Urls.pathStart(url));
      lastHabits = servers.computeIfAbsent(lastServer, server -> new OriginHabits());
      if (servers.size() > MAX_SERVERS) {
        servers.remove(servers.keySet().iterator().next());
      }
    }
    return lastHabits;
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    PatientRequest waiting =
        timedOut.isEmpty() ? null : timedOut.remove(PatientRequest.Key.of(request));
    if (waiting == null) {
      // A later attempt has longer time-outs, which are no measure of what is late.
      long usual = request.firstByteTimeout().toNanos();
      if (request.kind() == RequestKind.SEGMENT) {
        usual = Math.min(usual, settings.get().retryPolicy().firstByteTimeout().toNanos());
      }
      waiting = new PatientRequest(loop, network, at(request.url()), usual, timedOut);
    }
    return waiting.attempt(request, listener);
  }

  @Override
  public void close() {
    network.close();
  }
}
