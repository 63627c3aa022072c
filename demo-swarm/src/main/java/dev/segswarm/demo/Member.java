package dev.segswarm.demo;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.demo.internal.media.Player;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A viewer or a seeder in a test swarm. Its figures can still be read after it has left. */
public final class Member {

  private final Swarm swarm;
  private final Testbed.Device device;
  private final @Nullable Player player;

  Member(Swarm swarm, Testbed.Device device, @Nullable Player player) {
    this.swarm = swarm;
    this.device = device;
    this.player = player;
  }

  /** The real node that it runs on. */
  public SwarmNode node() {
    return device.node();
  }

  /** Limits what it sends, in bits per second. */
  public Member uplink(long bitsPerSecond) {
    node().setUploadLimit(bitsPerSecond);
    Optional.ofNullable(device.host()).ifPresent(host -> host.setUplink(bitsPerSecond / 8.0));
    return this;
  }

  /** Limits what it receives, in bits per second. Only a simulated swarm can do that. */
  public Member downlink(long bitsPerSecond) {
    if (bitsPerSecond < 1) {
      throw new IllegalArgumentException("downlink must be 1 or more, not " + bitsPerSecond);
    }
    host("downlink").setDownlink(bitsPerSecond / 8.0);
    return this;
  }

  /** Makes a viewer of an on-demand stream jump. */
  public void seek(Duration position) {
    if (player == null) {
      throw new IllegalStateException("only a viewer can seek");
    }
    node().unwrap(Engine.class).loop().execute(() -> player.seek(position.toNanos()));
  }

  /** Leaves the swarm in good order. */
  public void leave() {
    swarm.remove(this);
    if (player != null) {
      player.stop();
    }
    node().close();
  }

  /** Leaves without a word, as when a cable is pulled. Only a simulated swarm can do that. */
  public void vanish() {
    host("vanish").setOnline(false);
    leave();
  }

  /** Whether it has played an on-demand stream to its end, or has left. */
  public boolean finished() {
    return figures().finished();
  }

  /** How much it has played. */
  public Duration played() {
    return Duration.ofNanos(figures().played());
  }

  /** How often its buffer ran dry. */
  public int stalls() {
    return figures().stalls();
  }

  /** How many segments reached its player with any wrong byte. */
  public int wrongSegments() {
    return figures().wrongSegments();
  }

  /** Segment bytes from peers. */
  public long bytesFromPeers() {
    return node().traffic().p2pBytes();
  }

  /** Segment bytes from the origin, spot checks included. */
  public long bytesFromOrigin() {
    return node().traffic().httpBytes();
  }

  /** Segment bytes sent to peers. */
  public long bytesUploaded() {
    return node().traffic().uploadedBytes();
  }

  /** How many peers it has now. */
  public int peers() {
    return node().traffic().peers();
  }

  Player.Figures figures() {
    return player == null ? Player.Figures.NONE : player.figures();
  }

  private Host host(String method) {
    Host host = device.host();
    if (host == null) {
      throw new IllegalStateException(method + " needs Swarm.simulated; a local network is real");
    }
    return host;
  }
}
