package dev.segswarm.trackerserver.internal.net;

import dev.segswarm.trackerserver.internal.swarm.Counter;
import dev.segswarm.trackerserver.internal.swarm.Rosters;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What operators and load balancers read. Only totals: no info hash, peer id or address. */
public final class StatusPages {
  private static final Pattern WORD_START = Pattern.compile("_(.)");

  /** A figure of the present moment. */
  public record Gauge(String key, String meaning, long value) {}

  record Page(String status, String contentType, String body) {
    Page(String contentType, String body) {
      this("200 OK", contentType, body);
    }
  }

  private final Sessions sessions;
  private final Rosters swarms;
  private final Counter.Values counters;
  private final Supplier<List<Gauge>> clusterGauges;
  private final Supplier<List<String>> impairments;
  private final long startedAtMillis = Sessions.clockMillis();

  public StatusPages(
      Sessions sessions,
      Rosters swarms,
      Counter.Values counters,
      Supplier<List<Gauge>> clusterGauges,
      Supplier<List<String>> impairments) {
    this.impairments = impairments;
    this.sessions = sessions;
    this.swarms = swarms;
    this.counters = counters;
    this.clusterGauges = clusterGauges;
  }

  @Nullable Page at(String path) {
    return switch (path) {
      case "/" -> text("This is a WebTorrent tracker: connect by WebSocket. See also /stats.json.");
      // A node without Redis still serves its own peers, so it must stay in the load balancer.
      case "/health" -> text("ok");
      case "/ready" -> readiness();
      case "/stats.json" -> new Page("application/json", json());
      case "/metrics" -> new Page("text/plain; version=0.0.4; charset=utf-8", prometheus());
      default -> null;
    };
  }

  static Page text(String line) {
    return new Page("text/plain; charset=utf-8", line + "\n");
  }

  private Page readiness() {
    List<String> lines = impairments.get();
    Page page = text(lines.isEmpty() ? "ready" : String.join("\n", lines));
    return lines.isEmpty()
        ? page
        : new Page("503 Service Unavailable", page.contentType, page.body);
  }

  private List<Gauge> gauges() {
    long uptime = (Sessions.clockMillis() - startedAtMillis) / 1000;
    var gauges = new ArrayList<Gauge>();
    gauges.add(new Gauge("connections", "Open WebSockets on this node", sessions.count()));
    gauges.add(new Gauge("swarms", "Swarms with a peer on this node", swarms.swarmCount()));
    gauges.add(new Gauge("peers", "Peers on this node, once for each swarm", swarms.peerCount()));
    gauges.add(new Gauge("uptime_seconds", "Time since this node started", uptime));
    gauges.addAll(clusterGauges.get());
    return gauges;
  }

  private String json() {
    var fields = new ArrayList<String>();
    gauges().forEach(gauge -> fields.add(field(gauge.key(), gauge.value())));
    for (Counter counter : Counter.values()) {
      fields.add(field(counter.key(), counters.get(counter)));
    }
    return fields.stream().collect(Collectors.joining(",", "{", "}\n"));
  }

  private static String field(String key, long value) {
    String camelCase =
        WORD_START.matcher(key).replaceAll(at -> "" + Character.toUpperCase(at.group(1).charAt(0)));
    return '"' + camelCase + "\":" + value;
  }

  private String prometheus() {
    var text = new StringBuilder();
    gauges().forEach(g -> text.append(metric(g.key(), "gauge", g.meaning(), g.value())));
    for (Counter c : Counter.values()) {
      text.append(metric(c.key() + "_total", "counter", c.meaning(), counters.get(c)));
    }
    return text.toString();
  }

  private static String metric(String key, String type, String meaning, long value) {
    String name = "segswarm_tracker_" + key;
    return String.join(
        "\n",
        "# HELP " + name + " " + meaning,
        "# TYPE " + name + " " + type,
        name + " " + value,
        "");
  }
}
