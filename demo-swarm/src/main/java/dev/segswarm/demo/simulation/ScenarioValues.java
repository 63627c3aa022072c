package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.demo.internal.media.StreamContent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A scenario's values, read and checked. Times are nanoseconds, and rates bytes per second. */
final class ScenarioValues {
  /** A share of the viewers, and their uplink. */
  record Tier(double uplink, double share) {}

  private static final Map<String, BiConsumer<ScenarioValues, String>> KEYS = new TreeMap<>();

  // The defaults are those that all built-in scenarios share.
  boolean live = true;
  double streamRate = 250_000;
  long segment = 2 * SECOND;
  long part;
  long videoLength = 30 * MINUTE;
  long behind = 6 * SECOND;
  long buffer = 30 * SECOND;
  boolean behindGateway;
  int viewers = 100;
  long joinOver = 30 * SECOND;
  boolean keepArriving;
  long meanStay;
  double vanishing = 0.3;
  double seeking;
  long measureFrom = 45 * SECOND;
  long measureFor = 5 * MINUTE;
  List<Long> roundTrip = List.of(20 * MILLI, 120 * MILLI);
  @Nullable List<Long> originRoundTrip;
  double originRate = Double.POSITIVE_INFINITY;
  double downlink = 2_500_000;
  List<Tier> uplinks = List.of(new Tier(0, 0.2), new Tier(500_000, 0.5), new Tier(1_250_000, 0.3));
  double unreachable = 0.15;
  int maxPeers = 16;
  long cacheBytes = 256_000_000;
  String seeder = "none";
  double seederUplink = 2_500_000;
  int seederConnections = 32;
  double corrupting;
  double withholding;

  static {
    KEYS.put("stream", (s, v) -> s.live = Quantities.oneOf(v, "live", "on-demand").equals("live"));
    KEYS.put("bitrate", (s, v) -> s.streamRate = Quantities.bytesPerSecond(v));
    KEYS.put("segment", (s, v) -> s.segment = Quantities.nanos(v));
    KEYS.put("part", (s, v) -> s.part = Quantities.nanos(v));
    KEYS.put("video-length", (s, v) -> s.videoLength = Quantities.nanos(v));
    KEYS.put("behind", (s, v) -> s.behind = Quantities.nanos(v));
    KEYS.put("buffer", (s, v) -> s.buffer = Quantities.nanos(v));
    KEYS.put(
        "player",
        (s, v) -> s.behindGateway = Quantities.oneOf(v, "library", "gateway").equals("gateway"));
    KEYS.put("viewers", (s, v) -> s.viewers = Quantities.count(v));
    KEYS.put("join-over", (s, v) -> s.joinOver = Quantities.nanos(v));
    KEYS.put(
        "keep-arriving", (s, v) -> s.keepArriving = Quantities.oneOf(v, "yes", "no").equals("yes"));
    KEYS.put("mean-stay", (s, v) -> s.meanStay = Quantities.nanos(v));
    KEYS.put("vanishing", (s, v) -> s.vanishing = Quantities.share(v));
    KEYS.put("seeking", (s, v) -> s.seeking = Quantities.share(v));
    KEYS.put("measure-from", (s, v) -> s.measureFrom = Quantities.nanos(v));
    KEYS.put("measure-for", (s, v) -> s.measureFor = Quantities.nanos(v));
    KEYS.put("round-trip", (s, v) -> s.roundTrip = Quantities.span(v));
    KEYS.put("origin-round-trip", (s, v) -> s.originRoundTrip = Quantities.span(v));
    KEYS.put("origin-rate", (s, v) -> s.originRate = Quantities.bytesPerSecond(v));
    KEYS.put("downlink", (s, v) -> s.downlink = Quantities.bytesPerSecond(v));
    KEYS.put("uplinks", (s, v) -> s.uplinks = tiers(v));
    KEYS.put("unreachable-pairs", (s, v) -> s.unreachable = Quantities.share(v));
    KEYS.put("max-peers", (s, v) -> s.maxPeers = Quantities.count(v));
    KEYS.put("cache-size", (s, v) -> s.cacheBytes = Quantities.bytes(v));
    KEYS.put("seeder", (s, v) -> s.seeder = Quantities.oneOf(v, "none", "plain", "signing"));
    KEYS.put("seeder-uplink", (s, v) -> s.seederUplink = Quantities.bytesPerSecond(v));
    KEYS.put("seeder-connections", (s, v) -> s.seederConnections = Quantities.count(v));
    KEYS.put("corrupting", (s, v) -> s.corrupting = Quantities.share(v));
    KEYS.put("withholding", (s, v) -> s.withholding = Quantities.share(v));
  }

  /** Sets one value, or says what is wrong with it. */
  void set(String key, String value) {
    BiConsumer<ScenarioValues, String> setter = KEYS.get(key);
    if (setter == null) {
      throw new IllegalArgumentException(
          "unknown key '" + key + "'; the keys are base, " + String.join(", ", KEYS.keySet()));
    }
    try {
      setter.accept(this, value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  /** Refuses values that make no swarm. */
  void check() {
    require(viewers >= 1, "viewers must be 1 or more");
    require(segment >= 100 * MILLI, "segment must be 100ms or longer");
    require(segmentBytes() >= 1000, "bitrate and segment must give segments of 1 kB or more");
    require(
        segmentBytes() <= 100_000_000, "bitrate and segment must give segments of 100 MB at most");
    require(
        part == 0 || (live && segment % part == 0),
        "part needs a live stream, and must divide segment");
    require(part == 0 || part >= 50 * MILLI, "part must be 50ms or longer");
    require(live || videoLength >= segment, "video-length must be at least one segment");
    require(
        live || videoLength / segment <= 100_000, "video-length must be 100,000 segments at most");
    require(measureFor >= SECOND, "measure-for must be 1s or longer");
    require(downlink > 0 && originRate > 0, "downlink and origin-rate must be above 0");
    require(
        maxPeers >= 1 && seederConnections >= 1,
        "max-peers and seeder-connections must be 1 or more");
    require(!keepArriving || joinOver > 0, "keep-arriving needs a join-over above 0");
    require(
        meanStay == 0 || meanStay >= SECOND, "mean-stay must be 0, for no churn, or 1s or longer");
    require(
        corrupting + withholding < 1, "corrupting and withholding must leave some honest viewers");
  }

  long segmentBytes() {
    return Math.round(streamRate * segment / SECOND);
  }

  long end() {
    return measureFrom + measureFor;
  }

  NetworkConditions conditions() {
    List<Long> origin = originRoundTrip == null ? roundTrip : originRoundTrip;
    return new NetworkConditions(
        roundTrip.get(0), roundTrip.get(1), unreachable, origin.get(0), origin.get(1), originRate);
  }

  StreamContent programme() {
    int segments = live ? 0 : (int) (videoLength / segment);
    return StreamContent.noise(
        segments, segment, part == 0 ? 1 : (int) (segment / part), (int) segmentBytes());
  }

  /** The uplink of the viewer at some point, from 0 to 1, of the audience. */
  double uplinkAt(double point) {
    double below = 0;
    for (Tier tier : uplinks) {
      below += tier.share;
      if (point < below) {
        return tier.uplink;
      }
    }
    return uplinks.get(uplinks.size() - 1).uplink;
  }

  private static List<Tier> tiers(String text) {
    List<Tier> tiers = new ArrayList<>();
    for (String tier : text.split(",", -1)) {
      String[] parts = tier.split(":", 2);
      double share = parts.length == 1 ? 1 : Quantities.share(parts[1].strip());
      tiers.add(new Tier(Quantities.bytesPerSecond(parts[0].strip()), share));
    }
    double total = tiers.stream().mapToDouble(Tier::share).sum();
    require(Math.abs(total - 1) < 1e-6, "the shares must add up to 100%, as in 0:20%, 4Mbit:80%");
    return List.copyOf(tiers);
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new IllegalArgumentException(rule);
    }
  }
}
