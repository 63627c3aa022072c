package dev.segswarm.core.internal.context;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.TrackOptions;
import java.security.PublicKey;
import java.util.Optional;

/** The facts of one rendition on one node, and the way to ask for a scheduling pass. */
public final class SwarmContext {
  /** 2 Mbit/s, for a stream that declares no bitrate and has not been measured yet. */
  private static final double ASSUMED_STREAM_RATE = 250_000;

  /** One look at the queue, with the planning and the actions that follow. */
  public interface Pass {
    void run(boolean wantsChanged);
  }

  private final NodeContext node;
  private final StreamTerms terms;
  private final EventLoop loop;
  private final RenditionId rendition;
  private final boolean seeder;
  private final boolean shared;
  private final Pass pass;
  private final Runnable runPass = this::runPass;
  private final Alarm alarm;
  private TrackOptions options;
  private LoaderSettings settings;
  private double usualSize;
  private boolean passPending;
  private boolean wantsChanged;
  private boolean closed;

  public SwarmContext(
      NodeContext node, StreamTerms terms, RenditionId rendition, TrackOptions options, Pass pass) {
    this.node = node;
    this.terms = terms;
    this.loop = node.loop();
    this.rendition = rendition;
    this.options = options;
    this.settings = node.settings();
    this.seeder = options.role() == TrackOptions.Role.SEEDER;
    this.shared =
        settings.useP2P()
            && options.venue().dialects(settings).stream()
                .anyMatch(d -> rendition.streamSwarmId(d).isPresent());
    this.pass = pass;
    this.alarm = new Alarm(loop, runPass);
  }

  public NodeContext node() {
    return node;
  }

  public StreamTerms terms() {
    return terms;
  }

  /** The node's own key, or else the operator's. A signer checks nothing. */
  public Optional<PublicKey> trustedKey() {
    LoaderSettings all = node.settings();
    return all.trustedKey().isPresent() || all.signingKey().isPresent()
        ? all.trustedKey()
        : terms.trustedKey();
  }

  public EventLoop loop() {
    return loop;
  }

  /** The time on the loop's clock. */
  public long now() {
    return loop.nanoTime();
  }

  public RenditionId rendition() {
    return rendition;
  }

  /** The options of the track that joined last. */
  public TrackOptions options() {
    return options;
  }

  /** The settings of the track that joined last. Those of the whole node are the node's. */
  public LoaderSettings trackSettings() {
    return settings;
  }

  public void onTrackJoined(TrackOptions trackOptions, LoaderSettings trackSettings) {
    options = trackOptions;
    settings = trackSettings;
  }

  public boolean isLive() {
    return options.live();
  }

  public boolean isSeeder() {
    return seeder;
  }

  /** Whether the rendition has a swarm on the trackers. */
  public boolean isShared() {
    return shared;
  }

  /** The URL of the list that peers' segments must match. */
  public Optional<String> hashList() {
    return options.venue().hashList(node.settings());
  }

  public boolean gives() {
    return !node.settings().consumeOnly();
  }

  /** A seeder gives only what it got from the origin, and a signer signs nothing else. */
  public boolean takesFromPeers() {
    LoaderSettings all = node.settings();
    return shared
        && (terms.allowSharing() || terms.areAwaited())
        && (!seeder || all.p2pOnly())
        && all.signingKey().isEmpty();
  }

  public long segmentNanos() {
    return Math.max(50 * MILLI, options.segmentDuration().toNanos());
  }

  /** The stream's bytes per second, as measured, or else as declared. */
  public double streamRate() {
    if (usualSize > 0) {
      return usualSize * SECOND / segmentNanos();
    }
    return options.bitsPerSecond() > 0 ? options.bitsPerSecond() / 8.0 : ASSUMED_STREAM_RATE;
  }

  /** Measures the stream's rate by a segment that has arrived. */
  public void onSegmentSize(int size) {
    usualSize += (size - usualSize) * (usualSize == 0 ? 1 : 0.25);
  }

  /** Asks for a pass that first brings the downloads in line with the tracks' queues. */
  public void wantsChanged() {
    wantsChanged = true;
    wake();
  }

  /** Asks for a pass once the loop has done what is waiting. */
  public void wake() {
    if (!passPending && !closed) {
      passPending = true;
      loop.execute(runPass);
    }
  }

  public void wakeAt(long time) {
    alarm.setFor(time);
  }

  /** No pass follows. */
  public void close() {
    closed = true;
    alarm.stop();
  }

  private void runPass() {
    boolean changed = wantsChanged;
    passPending = false;
    wantsChanged = false;
    if (!closed) {
      pass.run(changed);
    }
  }
}
