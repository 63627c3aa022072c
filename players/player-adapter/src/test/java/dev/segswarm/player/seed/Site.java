package dev.segswarm.player.seed;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.storage.SegmentBytes;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assertions;

/** An origin on virtual time, whose manifests a test writes, and a seeding node beside it. */
final class Site implements Origin {
  static final String ROOT = "http://origin.test/";
  static final int SEGMENT_BYTES = 1000;

  final VirtualLoop loop = new VirtualLoop();
  final Map<String, Supplier<String>> manifests = new HashMap<>();

  /** The segments that were sent whole, in order. */
  final List<String> sent = new ArrayList<>();

  /** The status with which a path fails, or 0. */
  ToIntFunction<String> faults = path -> 0;

  int requests;

  static String playlist(String prefix, long first, int count, boolean ended) {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(first).append('\n');
    for (long number = first; number < first + count; number++) {
      text.append("#EXTINF:2,\n").append(prefix).append(number).append(".ts\n");
    }
    return text + (ended ? "#EXT-X-ENDLIST\n" : "");
  }

  String vod(String name, int segments) {
    manifests.put(name + ".m3u8", () -> playlist(name + "-", 0, segments, true));
    return ROOT + name + ".m3u8";
  }

  /** A window of six segments, which starts at 100 and moves on every two seconds. */
  String live(String name) {
    manifests.put(name + ".m3u8", () -> playlist(name + "-", 100 + seconds() / 2, 6, false));
    return ROOT + name + ".m3u8";
  }

  long seconds() {
    return loop.nanoTime() / Nanos.SECOND;
  }

  void run(double seconds) {
    loop.runFor(Duration.ofMillis((long) (seconds * 1000)));
  }

  SwarmNode node() {
    return node(LoaderSettings.builder().cachedSegmentsBytes(100_000_000));
  }

  SwarmNode node(SettingsBuilder<LoaderSettings> builder) {
    LoaderSettings settings = builder.useP2P(false).build();
    return SwarmNode.wrap(
        settings,
        new Environment(
            loop,
            loop::execute,
            new SplittableRandom(1),
            this,
            settings.segmentsStorage().orElseGet(() -> JvmEnvironment.memoryCache(settings, loop)),
            Assertions::fail,
            Assertions::fail,
            JdkCrypto.INSTANCE));
  }

  /** How many segments a node holds, by rendition. */
  static Map<String, Integer> held(SwarmNode node) {
    return node.unwrap(Engine.class).status().swarms().stream()
        .collect(
            Collectors.toMap(swarm -> swarm.label(), swarm -> swarm.segmentsHeld(), Integer::sum));
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    requests++;
    return loop.schedule(20 * Nanos.MILLI, () -> answer(request.url(), request.range(), listener));
  }

  @Override
  public void close() {}

  private void answer(String url, @Nullable ByteRange range, OriginListener listener) {
    String path = url.substring(ROOT.length());
    Supplier<String> manifest = manifests.get(path);
    int status =
        manifest == null && path.matches(".*\\.(m3u8|mpd)") ? 404 : faults.applyAsInt(path);
    if (status != 0) {
      listener.onFailure(
          new LoadException(LoadException.Code.HTTP_STATUS, url, status, "status " + status, null));
      return;
    }
    byte[] body =
        manifest == null
            ? Arrays.copyOf(path.getBytes(StandardCharsets.UTF_8), SEGMENT_BYTES)
            : manifest.get().getBytes(StandardCharsets.UTF_8);
    SegmentBytes bytes = SegmentBytes.wrap(body);
    if (range != null) {
      bytes = bytes.slice((int) range.first(), (int) Math.min(body.length - 1, range.last()) + 1);
    } else if (manifest == null) {
      sent.add(path);
    }
    listener.onResponse(new OriginResponse(url, bytes.size(), body.length, false, Map.of()));
    listener.onData(bytes);
    listener.onComplete();
  }
}
