package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.transport.internal.wire.Frame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Whether a valid signature is for the content that this viewer asked for. One key may sign several
 * videos, or several runs of an encoder, under the same names. So a signature counts only once a
 * sample of something that was signed with it has matched this viewer's origin.
 */
final class SignedContent {
  private static final int SCOPES_KEPT = 256;
  private static final int MOST_DEFERRED = 16;
  private static final long PAUSE_AFTER_FAILURE = SECOND;

  /**
   * The signatures for which one sample speaks: those of one run of the signer, or without a
   * binding those from one neighbour, within one part of the stream.
   */
  record Scope(long run, String neighbour, long part) {
    static Scope of(Frame.Signed signed, String neighbour, Download download) {
      Frame.Binding binding = signed.binding();
      if (binding == null) {
        return new Scope(0, neighbour, download.discontinuity());
      }
      long ours = download.segment().contentTag();
      boolean other = ours != 0 && binding.contentTag() != 0 && ours != binding.contentTag();
      // If the manifests disagree about the segment, a sample speaks for it alone.
      return new Scope(binding.run(), "", other ? -2 - signed.number() : download.discontinuity());
    }
  }

  private record Deferred(Scope scope, Runnable task) {}

  private final SwarmContext swarm;
  private final Downloads downloads;
  private final OriginSpeed speed;
  private final Map<Scope, Boolean> matches = new LinkedHashMap<>();
  private final List<Deferred> deferred = new ArrayList<>(0);
  private @Nullable Cancellable running;
  private long pausedUntil;

  SignedContent(SwarmContext swarm, Downloads downloads, OriginSpeed speed) {
    this.swarm = swarm;
    this.downloads = downloads;
    this.speed = speed;
  }

  /** A node that may not ask the origin has only the signer's word. */
  boolean isOurs(Scope scope) {
    return matches.getOrDefault(scope, swarm.node().settings().p2pOnly());
  }

  /**
   * Runs a task now if a scope is known to be for this content, or else once it turns out to be.
   */
  void whenOurs(Scope scope, Runnable task) {
    if (isOurs(scope)) {
      task.run();
    } else if (deferred.size() < MOST_DEFERRED) {
      deferred.add(new Deferred(scope, task));
    }
  }

  boolean isForeign(Scope scope) {
    return !matches.getOrDefault(scope, true);
  }

  /** See {@link WantedSegment.Limits#checkPatience}. */
  long patience() {
    return swarm.now() < pausedUntil ? 0 : Math.max(Probes.TIMEOUT, 3 * speed.latency());
  }

  /** Compares bytes that match a signature with the origin's, unless a comparison is under way. */
  void test(Scope scope, Download download, Assembly.Part part) {
    if (running != null || swarm.now() < pausedUntil) {
      return;
    }
    Sample sample = Sample.of(part, swarm.node().random());
    int size = download.bytes().size();
    int end = sample.offset() + sample.bytes().size();
    running =
        OriginExcerpt.fetch(
            swarm,
            speed,
            download,
            sample.offset(),
            end,
            (excerpt, failure) -> {
              running = null;
              if (excerpt == null) {
                pausedUntil = swarm.now() + PAUSE_AFTER_FAILURE;
              } else if (!excerpt.confirms(sample, size) || sample.telling()) {
                note(scope, excerpt.confirms(sample, size));
              } else {
                download.bytes().clear(each -> each == part);
              }
              downloads.all().forEach(Download::onProgress);
              swarm.wake();
            });
  }

  void restart() {
    matches.clear();
    deferred.clear();
    if (running != null) {
      running.cancel();
      running = null;
    }
  }

  private void note(Scope scope, boolean same) {
    matches.put(scope, same);
    List<Deferred> due =
        deferred.stream().filter(each -> same && each.scope.equals(scope)).toList();
    deferred.clear();
    due.forEach(each -> each.task.run());
    if (matches.size() > SCOPES_KEPT) {
      matches.remove(matches.keySet().iterator().next());
    }
  }
}
