package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Steering;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks a stream's content steering server which servers to prefer, while the stream is in use. */
final class Steerer {
  private static final Logger LOG = LoggerFactory.getLogger(Steerer.class);

  private final EventLoop loop;
  private final Fetcher fetcher;
  private byte @Nullable [] answer;
  private long askedAt = LONG_AGO;
  private boolean failed;

  Steerer(EventLoop loop, Fetcher fetcher) {
    this.loop = loop;
    this.fetcher = fetcher;
  }

  /** The manifest as the latest answer orders it. */
  Manifest apply(Manifest manifest) {
    try {
      return answer == null ? manifest : manifest.steered(answer);
    } catch (ManifestException e) {
      LOG.warn("Content steering is ignored: {}", e.getMessage());
      answer = null;
      return manifest;
    }
  }

  /** Asks again if the last answer has run out. */
  void poll(Manifest top, Runnable onAnswer) {
    Steering steering = top.steering();
    if (steering == null) {
      return;
    }
    long pause = failed || answer == null ? MINUTE : steering.reloadAfter().toNanos();
    if (loop.nanoTime() - askedAt < Math.max(pause, SECOND)) {
      return;
    }
    askedAt = loop.nanoTime();
    String parameter = top.kind().isHls() ? "_HLS_pathway=" : "_DASH_pathway=";
    String pathway = URLEncoder.encode(steering.pathway(), UTF_8);
    String url =
        Hints.withParameters(steering.serverUrl(), pathway.isEmpty() ? "" : parameter + pathway);
    Reply<Fetched> reply =
        Reply.of(
            fetched -> {
              failed = false;
              answer = fetched.body().toArray();
              onAnswer.run();
            },
            failure -> failed = true);
    fetcher.fetch(RequestKind.OTHER, Resource.of(url, null), Hints.NONE, reply);
  }
}
