package dev.segswarm.demo;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.player.Seeder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An origin, a tracker and any number of real loaders in one process, for tests.
 *
 * <pre>{@code
 * try (var swarm = Swarm.simulated(1).stream(TestStream.vod(10, 500_000))) {
 *   swarm.seeder();
 *   var viewer = swarm.viewer();
 *   swarm.runUntil(viewer::finished);
 *   assertEquals(0, viewer.stalls());
 * }
 * }</pre>
 */
public final class Swarm implements AutoCloseable {
  private static final Duration USUAL_LIMIT = Duration.ofMinutes(2);
  private static final long CACHE_BYTES = 256_000_000;

  private final Testbed testbed;
  private final List<Member> present = new CopyOnWriteArrayList<>();
  private final AtomicLong playerBytes = new AtomicLong();
  private final AtomicLong distinctBytes = new AtomicLong();
  private final Set<Long> watched = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Broadcast broadcast;

  private Swarm(Testbed testbed) {
    this.testbed = testbed;
  }

  /** A swarm on virtual time, which passes only in the run methods. A seed fixes the outcome. */
  public static Swarm simulated(long seed) {
    return new Swarm(new SimulatedTestbed(seed));
  }

  /** A swarm on real time, sockets and WebRTC, whose traffic stays on 127.0.0.1. */
  public static Swarm local() throws IOException {
    return new Swarm(new LocalTestbed());
  }

  /** Puts the stream on the origin. Call this first, and once. */
  public Swarm stream(TestStream stream) {
    if (broadcast != null) {
      throw new IllegalStateException("this swarm has a stream already");
    }
    broadcast = testbed.broadcast(stream.programme);
    return this;
  }

  /** Adds a viewer, who starts to play at once: live streams from three segments behind. */
  public Member viewer() {
    return viewer(settings -> {});
  }

  /** Adds a viewer with other settings. Tracker and WebRTC stay the swarm's own. */
  public Member viewer(Consumer<SettingsBuilder<LoaderSettings>> settings) {
    Broadcast playing = playing();
    Testbed.Device device = device(settings);
    StreamContent programme = playing.programme();
    Player player =
        new Player(device.node(), streamUrl(), playing, PlayerSettings.usual(programme));
    player.start(
        part -> {
          int size = part.bytes().size();
          playerBytes.addAndGet(size);
          distinctBytes.addAndGet(watched.add(part.index()) ? size : 0);
        });
    return add(new Member(this, device, player));
  }

  /** Adds a seeder. */
  public Member seeder() {
    return seeder(settings -> {});
  }

  /** Adds a seeder with other settings. */
  public Member seeder(Consumer<SettingsBuilder<LoaderSettings>> settings) {
    String url = streamUrl();
    Testbed.Device device = device(settings);
    Seeder.start(device.node(), List.of(url));
    return add(new Member(this, device, null));
  }

  /** Adds a node that plays nothing, for a stream, gateway or loader of the caller's own. */
  public Member node(Consumer<SettingsBuilder<LoaderSettings>> settings) {
    return add(new Member(this, device(settings), null));
  }

  /** Those who have not left, in the order in which they came. */
  public List<Member> members() {
    return List.copyOf(present);
  }

  /** The master playlist's URL. That of a simulated swarm works only for its own nodes. */
  public String streamUrl() {
    playing();
    return testbed.streamUrl();
  }

  /** The tracker's URL, with which other programs on this machine can join a local swarm. */
  public String trackerUrl() {
    return testbed.trackerUrl();
  }

  /** Lets time pass. */
  public void runFor(Duration duration) {
    testbed.runUntil(() -> false, duration);
  }

  /** Lets time pass until a condition holds: two minutes at most, beyond the stream's length. */
  public void runUntil(BooleanSupplier condition) {
    StreamContent programme = playing().programme();
    runUntil(condition, USUAL_LIMIT.plusNanos(programme.segments() * programme.segmentNanos()));
  }

  /**
   * Lets time pass until a condition holds.
   *
   * @throws AssertionError if it does not within the limit
   */
  public void runUntil(BooleanSupplier condition, Duration limit) {
    if (!testbed.runUntil(condition, limit)) {
      throw new AssertionError(
          "the condition did not come true within " + limit.toSeconds() + " s");
    }
  }

  /** Segment bytes that the origin has sent. */
  public long originBytes() {
    return testbed.originBytes();
  }

  /** The share of the bytes that viewers got which the origin did not have to send, from 0 to 1. */
  public double offload() {
    long got = playerBytes.get();
    return got == 0 ? 0 : Math.max(0, 1 - (double) originBytes() / got);
  }

  /** How many times the origin sent each segment that a viewer got. */
  public double originCopies() {
    long distinct = distinctBytes.get();
    return distinct == 0 ? 0 : (double) originBytes() / distinct;
  }

  /** Ends every member, the tracker and the origin. */
  @Override
  public void close() {
    present.forEach(Member::leave);
    testbed.close();
  }

  void remove(Member member) {
    present.remove(member);
  }

  private Member add(Member member) {
    present.add(member);
    return member;
  }

  private Testbed.Device device(Consumer<SettingsBuilder<LoaderSettings>> changes) {
    SettingsBuilder<LoaderSettings> settings =
        LoaderSettings.builder().cachedSegmentsBytes(CACHE_BYTES);
    changes.accept(settings);
    return testbed.device(settings);
  }

  private Broadcast playing() {
    Broadcast playing = broadcast;
    if (playing == null) {
      throw new IllegalStateException("call stream(...) first");
    }
    return playing;
  }
}
