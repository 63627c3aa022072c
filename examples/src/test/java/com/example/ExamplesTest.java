package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.segswarm.core.Segment;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs each example against an origin and a tracker on this machine, over real WebRTC. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ExamplesTest {
  private static final int SEGMENTS = 10;
  private static final RtcConfig RTC = RtcConfig.loopback();

  private Swarm swarm;
  private List<SegmentBytes> expected;

  @BeforeEach
  void start() throws IOException {
    swarm = Swarm.local().stream(TestStream.vod(SEGMENTS, 100_000));
    expected = download(URI.create(swarm.streamUrl()));
    assertEquals(SEGMENTS, expected.size());
  }

  @AfterEach
  void stop() {
    swarm.close();
  }

  @Test
  void theLoaderFeedsItsQueueToThePlayer() throws Exception {
    Map<String, SegmentBytes> fed = new ConcurrentSkipListMap<>();
    var remaining = new CountDownLatch(3);
    String baseUrl =
        links(links(URI.create(swarm.streamUrl())).get(0)).get(0).toString().replace("0.ts", "");

    QueueLoader.play(
        swarm.trackerUrl(),
        RTC,
        baseUrl,
        new QueueLoader.Player() {
          @Override
          public void feed(Segment segment, SegmentBytes data) {
            fed.put(segment.id(), data);
            remaining.countDown();
          }

          @Override
          public void warn(Exception error) {
            error.printStackTrace();
          }

          @Override
          public void awaitEnd() throws InterruptedException {
            remaining.await();
          }
        });

    assertEquals(expected.subList(0, 3), List.copyOf(fed.values()));
  }

  @Test
  void theStreamPlayerDecodesEverySegmentInOrder() {
    List<SegmentBytes> decoded = new ArrayList<>();

    StreamPlayer.play(swarm.trackerUrl(), RTC, swarm.streamUrl(), decoded::add);

    assertEquals(expected, decoded);
  }

  @Test
  void aPlayerGetsTheWholeStreamThroughTheGateway() throws IOException {
    List<SegmentBytes> played = new ArrayList<>();

    EmbeddedGateway.play(
        swarm.trackerUrl(), RTC, swarm.streamUrl(), url -> played.addAll(download(url)));

    assertEquals(expected, played);
  }

  @Test
  void theSeederServesAViewer() {
    StreamSeeder.seed(
        swarm.trackerUrl(),
        RTC,
        swarm.streamUrl(),
        () -> {
          Member viewer =
              swarm.viewer(
                  settings -> settings.p2pOnly(true).p2pOnlyTimeout(Duration.ofMinutes(2)));
          swarm.runUntil(() -> !viewer.played().isZero());
          assertTrue(viewer.bytesFromPeers() > 0);
          assertEquals(0, viewer.wrongSegments());
        });
  }

  /** The segments of a master playlist's first variant. */
  private static List<SegmentBytes> download(URI master) throws IOException {
    List<SegmentBytes> segments = new ArrayList<>();
    for (URI segment : links(links(master).get(0))) {
      try (InputStream in = segment.toURL().openStream()) {
        segments.add(SegmentBytes.wrap(in.readAllBytes()));
      }
    }
    return segments;
  }

  private static List<URI> links(URI playlist) throws IOException {
    var connection = playlist.toURL().openConnection();
    try (InputStream in = connection.getInputStream()) {
      URI base = URI.create(connection.getURL().toString());
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .map(base::resolve)
          .toList();
    }
  }
}
