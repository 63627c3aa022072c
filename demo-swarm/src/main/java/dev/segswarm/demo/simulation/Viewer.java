package dev.segswarm.demo.simulation;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.sim.Conduct;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.demo.internal.media.Player;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One member of the audience. A harmful one may run several nodes, one after the other. */
final class Viewer {
  final Host host;

  /** In bytes per second. */
  final double uplink;

  final Conduct conduct;
  final long joinedAt;

  /** What its player has asked for. */
  final PartSet asked = new PartSet();

  /** What the origin has sent it, whole or in part. */
  final PartSet drawn = new PartSet();

  /** What it had uploaded when measuring began. */
  long uploadedBefore;

  /** How often it has banned a peer that had done no harm. */
  int honestBanned;

  private @Nullable SwarmNode node;
  private @Nullable Player player;

  Viewer(Host host, double uplink, Conduct conduct) {
    this.host = host;
    this.uplink = uplink;
    this.conduct = conduct;
    this.joinedAt = host.loop.nanoTime();
  }

  boolean isHonest() {
    return conduct == Conduct.HONEST;
  }

  void run(SwarmNode started, @Nullable Player playing) {
    node = started;
    player = playing;
  }

  Tally tally() {
    return Objects.requireNonNull(node).unwrap(Engine.class).tally();
  }

  Player.Figures figures() {
    return player == null ? Player.Figures.NONE : player.figures();
  }

  void seek(long to) {
    if (player != null) {
      player.seek(to);
    }
  }

  void stop() {
    if (player != null) {
      player.stop();
    }
    Objects.requireNonNull(node).close();
  }
}
