package dev.segswarm.benchmarks.soak;

import dev.segswarm.benchmarks.rig.Launched;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tracker that restarts now and then, on a Redis that is full now and then. */
final class UpsetTracker implements AutoCloseable {
  // Seconds.
  private static final int RESTART_PERIOD = 97;
  private static final int OUTAGE = 3;
  private static final int REDIS_PERIOD = 131;
  private static final int REDIS_FULL = 10;

  private final String redisPort = String.valueOf(Ports.free());
  private final int port = Ports.free();
  private final Program redis =
      Program.start(
          List.of("redis-server", "--bind", Ports.LOOPBACK, "--port", redisPort, "--save", ""));
  private @Nullable TrackerServer server;
  private int restarts;
  private int redisUpsets;

  UpsetTracker() throws IOException {
    server = start();
  }

  URI url() {
    return URI.create("ws://" + Ports.LOOPBACK + ":" + port);
  }

  /** Does what is due in this second of the run. */
  void step(long second) throws IOException {
    if (second % RESTART_PERIOD == 0) {
      stop();
    } else if (second % RESTART_PERIOD == OUTAGE) {
      restart();
    }
    if (second % REDIS_PERIOD == 0) {
      limitRedis("1");
      redisUpsets++;
    } else if (second % REDIS_PERIOD == REDIS_FULL) {
      limitRedis("0");
    }
  }

  /** Ends the upsets that are under way. */
  void mend() throws IOException {
    restart();
    limitRedis("0");
  }

  /** Whether nothing is impaired, and at least so many swarms are known. */
  boolean isReadyWith(int swarms) {
    URI root = URI.create("http://" + url().getAuthority());
    try {
      var ready = (HttpURLConnection) root.resolve("/ready").toURL().openConnection();
      return ready.getResponseCode() == HttpURLConnection.HTTP_OK
          && Launched.stat(root, "swarms") >= swarms;
    } catch (IOException e) {
      throw new UncheckedIOException("the tracker does not answer", e);
    }
  }

  String upsets() {
    return restarts + " tracker restarts, " + redisUpsets + " times a full Redis";
  }

  @Override
  public void close() {
    stop();
    redis.close();
  }

  private void restart() throws IOException {
    if (server == null) {
      server = start();
      restarts++;
    }
  }

  private TrackerServer start() throws IOException {
    return TrackerServer.builder()
        .port(port)
        .maxSwarmsPerSocket(2 * Library.SWARMS)
        .redis(List.of("redis://" + Ports.LOOPBACK + ":" + redisPort))
        .start();
  }

  private void stop() {
    if (server != null) {
      server.close();
      server = null;
    }
  }

  private void limitRedis(String bytes) {
    Program.run(List.of("redis-cli", "-p", redisPort, "config", "set", "maxmemory", bytes));
  }
}
