package dev.segswarm.player;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentStorage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Assertions;

/** A node without peers on virtual time, with a {@link VirtualOrigin}. */
abstract class StreamFixture {
  final VirtualLoop loop = new VirtualLoop();
  final VirtualOrigin origin = new VirtualOrigin(loop);
  SwarmNode node = node(LoaderSettings.builder());
  final List<StreamEvent> events = new ArrayList<>();

  /** Two-second segments, whose names a pattern makes of their numbers. */
  static String playlist(String names, long first, int count, boolean ended) {
    return "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:%d\n%s%s"
        .formatted(
            first,
            LongStream.range(first, first + count)
                .mapToObj(number -> "#EXTINF:2,\n" + names.formatted(number) + "\n")
                .collect(Collectors.joining()),
            ended ? "#EXT-X-ENDLIST\n" : "");
  }

  static String name(SegmentBytes segment) {
    return new String(segment.toArray(), UTF_8).strip();
  }

  static MediaTrack video(SwarmStream stream) {
    return stream.selected(MediaTrack.Kind.VIDEO).orElseThrow();
  }

  static List<StreamSegment> segments(SwarmStream stream) {
    return stream.segments(video(stream));
  }

  String vod(int segments) {
    return origin.put("v.m3u8", playlist("%d.ts", 0, segments, true));
  }

  double seconds() {
    return loop.nanoTime() / 1e9;
  }

  void run(double seconds) {
    loop.runFor(Duration.ofMillis((long) (seconds * 1000)));
  }

  void runUntil(BooleanSupplier condition) {
    assertThat(loop.runUntil(condition, Duration.ofMinutes(1))).as("in time").isTrue();
  }

  <T> T await(CompletableFuture<T> future) {
    runUntil(future::isDone);
    return future.join();
  }

  LoadException failureOf(CompletableFuture<?> future) {
    Throwable thrown = catchThrowable(() -> await(future));
    assertThat(thrown).hasCauseInstanceOf(LoadException.class);
    return (LoadException) Objects.requireNonNull(thrown.getCause());
  }

  SwarmStream open(String url) {
    return open(url, StreamOptions.builder());
  }

  SwarmStream open(String url, StreamOptions.Builder options) {
    SwarmStream stream = await(SwarmStream.open(node, url, options.build()));
    stream.on(StreamEvent.class, events::add);
    return stream;
  }

  /** The path that a segment's bytes came from. */
  String read(SwarmStream stream, StreamSegment segment) {
    return name(await(stream.read(segment)));
  }

  /** Reads segments one after the other, each as soon as it is there, and gives their paths. */
  List<String> play(SwarmStream stream, StreamSegment first, int count) {
    List<String> names = new ArrayList<>(List.of(read(stream, first)));
    for (StreamSegment at = first; names.size() < count; names.add(read(stream, at))) {
      StreamSegment last = at;
      runUntil(() -> stream.next(last).isPresent());
      at = stream.next(last).orElseThrow();
    }
    return names;
  }

  SwarmNode node(SettingsBuilder<LoaderSettings> builder) {
    LoaderSettings settings = builder.useP2P(false).cachedSegmentsBytes(200_000_000).build();
    SegmentStorage cache = JvmEnvironment.memoryCache(settings, loop);
    return SwarmNode.wrap(
        settings,
        new Environment(
            loop,
            loop::execute,
            new Random(1),
            origin,
            cache,
            Assertions::fail,
            Assertions::fail,
            JdkCrypto.INSTANCE));
  }
}
