package dev.segswarm.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Loaders, and an origin that answers a path with the path, but "silent" never. */
final class LoaderFixture implements AutoCloseable {
  static final Duration PATIENCE = Patience.LIMIT;

  /** Each silent request keeps one. They start at once, since tests count threads. */
  private static final int THREADS = 8;

  final HttpOrigin http = HttpOrigin.withThreads(Ports.LOOPBACK, THREADS);

  LoaderFixture() {
    http.statuses(x -> x.getRequestURI().getPath().equals("/silent") ? HttpOrigin.SILENCE : 200);
    http.otherwise(x -> Responses.sendWhole(x, 200, x.getRequestURI().getPath().getBytes(UTF_8)));
  }

  static SettingsBuilder<HybridLoader> alone() {
    return HybridLoader.builder()
        .useP2P(false)
        .retryPolicy(RetryPolicy.defaults().withFirstByteTimeout(PATIENCE));
  }

  /** Uses WebRTC, with this origin as a tracker that never completes the handshake. */
  SettingsBuilder<HybridLoader> seekingPeers() {
    return alone()
        .useP2P(true)
        .trackerAnnounce(List.of("ws://" + http.host() + "/silent"))
        .rtcConfig(RtcConfig.withoutServers());
  }

  static SegmentBytes bytesOf(String id) {
    return SegmentBytes.wrap(("/" + id).getBytes(UTF_8));
  }

  static <E extends LoaderEvent> BlockingQueue<E> hear(HybridLoader loader, Class<E> type) {
    BlockingQueue<E> heard = new LinkedBlockingQueue<>();
    loader.on(type, heard::add);
    return heard;
  }

  static <E> E next(BlockingQueue<E> heard) throws InterruptedException {
    E event = heard.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (event == null) {
      throw new AssertionError("no event came");
    }
    return event;
  }

  List<Segment> segments(String... ids) {
    return Stream.of(ids).map(id -> Segment.of(id, http.url("/" + id))).toList();
  }

  @Override
  public void close() {
    http.close();
  }
}
