package dev.segswarm.acceptance.web;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.player.Seeder;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** A web site with the library, the tracker that serves it, and a browser to visit it with. */
final class Site implements AutoCloseable {
  static final String PAGE = "/src/test/web/library.html";

  /** The namespace's own, which scripts/isolate gives it. Browsers trust loopback, but not this. */
  static final String OWN_ADDRESS = "10.88.0.1";

  /** From a faster origin, a player would have all of a clip before its first peer. */
  private static final Duration ORIGIN_DELAY = Duration.ofMillis(150);

  final TrackerServer tracker;
  final HttpOrigin pages = HttpOrigin.serve(Project.nodeModules().getParent());
  final Chromium chromium = Chromium.start();

  Site() throws IOException {
    tracker = TrackerServer.builder().port(0).start();
  }

  /** An origin for a clip. Each has another port, and so swarms of its own. */
  static HttpOrigin origin(Path clip) {
    HttpOrigin origin = HttpOrigin.serve(clip);
    origin.delay(ORIGIN_DELAY);
    return origin;
  }

  static String json(Object value) {
    return new ObjectMapper().valueToTree(value).toString();
  }

  String libraryUrl() {
    return "http://" + tracker.url().getAuthority() + "/segswarm.js";
  }

  /** A page that has not loaded the library yet. */
  Visit open() {
    return open(pages.url(PAGE));
  }

  Visit open(String url) {
    return new Visit(chromium.open(url), libraryUrl(), tracker.url().toString());
  }

  /** A seeder of one stream, which ends with the node. */
  SwarmNode seed(String url, Consumer<SettingsBuilder<SwarmNode>> settings) {
    SettingsBuilder<SwarmNode> builder =
        SwarmNode.builder()
            .trackerAnnounce(List.of(tracker.url().toString()))
            .rtcConfig(RtcConfig.withoutServers())
            .cachedSegmentsBytes(64_000_000);
    settings.accept(builder);
    SwarmNode node = builder.build();
    Seeder.start(node, List.of(url));
    return node;
  }

  SwarmNode seed(String url) {
    return seed(url, settings -> {});
  }

  @Override
  public void close() {
    try (tracker;
        pages) {
      chromium.close();
    }
  }
}
