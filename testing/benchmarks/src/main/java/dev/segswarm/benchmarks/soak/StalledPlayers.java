package dev.segswarm.benchmarks.soak;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.gateway.Gateway;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A gateway whose players ask for a segment and never read it. */
final class StalledPlayers implements AutoCloseable {
  /** More than the kernel buffers on loopback. */
  private static final int SEGMENT_BYTES = 8_000_000;

  private static final int SEGMENTS = 4;
  private static final int PERIOD = 23;

  /** Each player waits for four periods, which is well over the gateway's minute of patience. */
  private static final int WAITING = 4;

  private final ServedProgramme origin =
      new ServedProgramme(
          StreamContent.noise(SEGMENTS, 2 * Nanos.SECOND, 1, SEGMENT_BYTES), Ports.LOOPBACK);
  private final SwarmNode node =
      SwarmNode.builder()
          .useP2P(false)
          .cachedSegmentsCount(SEGMENTS)
          .cachedSegmentExpiration(Duration.ofDays(1))
          .build();
  private final Deque<Socket> players = new ArrayDeque<>();
  private final List<URI> segments;
  private int dropped;
  private int kept;

  StalledPlayers() throws IOException {
    URI playlist = Gateway.builder(node).stream(origin.playlistUrl()).start().playUrl();
    try (InputStream in = playlist.toURL().openStream()) {
      segments =
          new String(in.readAllBytes(), ISO_8859_1)
              .lines()
              .filter(line -> line.endsWith(".ts"))
              .map(playlist::resolve)
              .toList();
    }
  }

  /** Does what is due in this second of the run. */
  void step(long second) throws IOException {
    if (second % PERIOD != 0) {
      return;
    }
    if (players.size() == WAITING) {
      retire(players.remove());
    }
    URI segment = segments.get((int) (second % SEGMENTS));
    Socket player = new Socket();
    players.add(player);
    player.setReceiveBufferSize(16 << 10);
    player.connect(new InetSocketAddress(segment.getHost(), segment.getPort()));
    player
        .getOutputStream()
        .write(("GET " + segment.getRawPath() + " HTTP/1.0\r\n\r\n").getBytes(ISO_8859_1));
  }

  int dropped() {
    return dropped;
  }

  /** How many the gateway was still waiting for when they gave up. */
  int kept() {
    return kept;
  }

  @Override
  public void close() throws IOException {
    for (Socket player : players) {
      player.close();
    }
    node.close();
    origin.close();
  }

  private void retire(Socket player) throws IOException {
    try (player) {
      player.getInputStream().transferTo(OutputStream.nullOutputStream());
      kept++;
    } catch (SocketException reset) {
      dropped++;
    }
  }
}
