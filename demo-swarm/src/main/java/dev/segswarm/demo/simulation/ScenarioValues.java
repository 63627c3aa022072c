package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.sim.Conduct;
import dev.segswarm.core.internal.sim.Corruption;
import dev.segswarm.core.internal.sim.Impairments;
import dev.segswarm.core.internal.sim.Nat;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.demo.internal.media.Ladder;
import dev.segswarm.demo.internal.media.StreamContent;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A scenario's values, read and checked. Times are nanoseconds, and rates bytes per second. */
final class ScenarioValues {

  private static final Map<String, BiConsumer<ScenarioValues, String>> KEYS = new TreeMap<>();

  // The defaults are those that all built-in scenarios share.
  boolean live = true;
  List<Double> videoRates = List.of(250_000.0);
  double audioRate;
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
  Mix<Double> downlinks = Mix.allOf(2_500_000.0);
  Mix<Double> uplinks = uplinks("0:20%, 4Mbit:50%, 10Mbit:30%");
  Mix<Nat> nats = Mix.allOf(Nat.OPEN);
  double unreachable = 0.15;
  int maxPeers = 16;
  long cacheBytes = 256_000_000;
  String seeder = "none";
  double seederUplink = 2_500_000;
  int seederConnections = 32;
  final Map<Conduct, Double> harmful = new EnumMap<>(Conduct.class);
  Corruption corruption = Corruption.LAST_BYTE;
  long newIdEvery;
  long corruptAfter;
  double sizeSpread;
  long dipEvery;
  long dipFor;
  double dipTo = 1;
  double lateAnswers;
  long lateBy;
  long silenceEvery;
  long silenceFor;
  double loss;
  long uplinkQueue;

  static {
    KEYS.put("stream", (s, v) -> s.live = Quantities.oneOf(v, "live", "on-demand").equals("live"));
    KEYS.put("bitrate", (s, v) -> s.videoRates = Quantities.rates(v));
    KEYS.put("audio", (s, v) -> s.audioRate = Quantities.bytesPerSecond(v));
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
    KEYS.put(
        "downlink",
        (s, v) -> s.downlinks = Mix.parse(v, Quantities::bytesPerSecond, "3Mbit:20%, 20Mbit:80%"));
    KEYS.put("uplinks", (s, v) -> s.uplinks = uplinks(v));
    KEYS.put(
        "nats",
        (s, v) ->
            s.nats =
                Mix.parse(
                    v, kind -> Quantities.oneOf(kind, Nat.class), "open:30%, restricted:70%"));
    KEYS.put("unreachable-pairs", (s, v) -> s.unreachable = Quantities.share(v));
    KEYS.put("max-peers", (s, v) -> s.maxPeers = Quantities.count(v));
    KEYS.put("cache-size", (s, v) -> s.cacheBytes = Quantities.bytes(v));
    KEYS.put("seeder", (s, v) -> s.seeder = Quantities.oneOf(v, "none", "plain", "signing"));
    KEYS.put("seeder-uplink", (s, v) -> s.seederUplink = Quantities.bytesPerSecond(v));
    KEYS.put("seeder-connections", (s, v) -> s.seederConnections = Quantities.count(v));
    KEYS.put("corrupting", (s, v) -> s.harmful.put(Conduct.CORRUPTING, Quantities.share(v)));
    KEYS.put("withholding", (s, v) -> s.harmful.put(Conduct.WITHHOLDING, Quantities.share(v)));
    KEYS.put("refusing", (s, v) -> s.harmful.put(Conduct.REFUSING, Quantities.share(v)));
    KEYS.put("forging", (s, v) -> s.harmful.put(Conduct.FORGING, Quantities.share(v)));
    KEYS.put("accusing", (s, v) -> s.harmful.put(Conduct.ACCUSING, Quantities.share(v)));
    KEYS.put("new-id-every", (s, v) -> s.newIdEvery = Quantities.nanos(v));
    KEYS.put("corruption", (s, v) -> s.corruption = Quantities.oneOf(v, Corruption.class));
    KEYS.put("corrupt-after", (s, v) -> s.corruptAfter = Quantities.nanos(v));
    KEYS.put("size-spread", (s, v) -> s.sizeSpread = Quantities.share(v));
    KEYS.put("dip-every", (s, v) -> s.dipEvery = Quantities.nanos(v));
    KEYS.put("dip-for", (s, v) -> s.dipFor = Quantities.nanos(v));
    KEYS.put("dip-to", (s, v) -> s.dipTo = Quantities.share(v));
    KEYS.put("late-answers", (s, v) -> s.lateAnswers = Quantities.share(v));
    KEYS.put("late-by", (s, v) -> s.lateBy = Quantities.nanos(v));
    KEYS.put("silence-every", (s, v) -> s.silenceEvery = Quantities.nanos(v));
    KEYS.put("silence-for", (s, v) -> s.silenceFor = Quantities.nanos(v));
    KEYS.put("loss", (s, v) -> s.loss = Quantities.share(v));
    KEYS.put("uplink-queue", (s, v) -> s.uplinkQueue = Quantities.nanos(v));
  }

  /** Sets one value, or says what is wrong with it. */
  void set(String key, String value) {
    BiConsumer<ScenarioValues, String> setter = KEYS.get(key);
    if (setter == null) {
      throw new IllegalArgumentException(
          "unknown key '" + key + "'; the keys are base, " + String.join(", ", KEYS.keySet()));
    }
    try {
      require(!value.isEmpty(), "the value is empty");
      setter.accept(this, value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  /** Refuses values that make no swarm. */
  void check() {
    require(viewers >= 1, "viewers must be 1 or more");
    require(segment >= 100 * MILLI, "segment must be 100ms or longer");
    require(
        segmentBytes(videoRates.get(0)) >= 1000,
        "bitrate and segment must give segments of 1 kB or more");
    require(
        segmentBytes(videoRates.get(videoRates.size() - 1)) <= 100_000_000,
        "bitrate and segment must give segments of 100 MB at most");
    require(
        videoRates.size() <= 16
            && videoRates.stream().map(this::segmentBytes).distinct().count() == videoRates.size(),
        "bitrate takes up to 16 rates, which must differ");
    require(
        audioRate == 0
            || (segmentBytes(audioRate) >= 1000 && segmentBytes(audioRate) <= 100_000_000),
        "audio and segment must give segments of 1 kB to 100 MB");
    require(
        part == 0 || (live && segment % part == 0),
        "part needs a live stream, and must divide segment");
    require(part == 0 || part >= 50 * MILLI, "part must be 50ms or longer");
    require(live || videoLength >= segment, "video-length must be at least one segment");
    require(
        live || videoLength / segment <= 100_000, "video-length must be 100,000 segments at most");
    require(measureFor >= SECOND, "measure-for must be 1s or longer");
    require(
        downlinks.parts().stream().allMatch(each -> each.kind() > 0) && originRate > 0,
        "downlink and origin-rate must be above 0");
    require(
        maxPeers >= 1 && seederConnections >= 1,
        "max-peers and seeder-connections must be 1 or more");
    require(!keepArriving || joinOver > 0, "keep-arriving needs a join-over above 0");
    require(
        meanStay == 0 || meanStay >= SECOND, "mean-stay must be 0, for no churn, or 1s or longer");
    require(
        harmful.values().stream().mapToDouble(share -> share).sum() < 1,
        "the shares of harmful viewers must leave some honest ones");
    require(
        newIdEvery == 0 || newIdEvery >= SECOND,
        "new-id-every must be 0, for never, or 1s or longer");
    require(
        dipEvery == 0 || dipEvery >= 100 * MILLI,
        "dip-every must be 0, for no dips, or 100ms or longer");
    require(
        dipEvery == 0 || (dipFor > 0 && dipTo < 1),
        "dip-every needs a dip-for above 0 and a dip-to below 100%");
    require(lateAnswers == 0 || lateBy > 0, "late-answers needs a late-by above 0");
    require(
        silenceEvery == 0 || (silenceFor > 0 && silenceFor < silenceEvery),
        "silence-every needs a silence-for above 0 and shorter than itself");
    require(
        newIdEvery == 0 || corruptAfter < newIdEvery,
        "corrupt-after must be shorter than new-id-every");
    require(loss < 1, "loss must be below 100%");
  }

  private long segmentBytes(double rate) {
    return Math.round(rate * segment / SECOND);
  }

  long end() {
    return measureFrom + measureFor;
  }

  NetworkConditions conditions() {
    List<Long> origin = originRoundTrip == null ? roundTrip : originRoundTrip;
    return new NetworkConditions(
        roundTrip.get(0),
        roundTrip.get(1),
        unreachable,
        origin.get(0),
        origin.get(1),
        originRate,
        impairments());
  }

  Impairments impairments() {
    return new Impairments(
        new Impairments.Dips(dipEvery, dipFor, dipTo),
        new Impairments.LateAnswers(lateAnswers, lateBy),
        new Impairments.Silences(silenceEvery, silenceFor),
        loss,
        uplinkQueue);
  }

  Ladder ladder(long seed) {
    List<StreamContent> video =
        videoRates.stream()
            .map(rate -> rendition(rate, number -> sizeFactor(seed, number)))
            .toList();
    return new Ladder(video, audioRate == 0 ? null : rendition(audioRate, number -> 1));
  }

  /** The conduct at some point, from 0 to 1, of the viewers who have an uplink to do harm with. */
  Conduct conductAt(double point) {
    double ofAll = point * uplinks.shareOf(uplink -> uplink > 0);
    double below = 0;
    for (Map.Entry<Conduct, Double> share : harmful.entrySet()) {
      below += share.getValue();
      if (ofAll < below) {
        return share.getKey();
      }
    }
    return Conduct.HONEST;
  }

  private StreamContent rendition(double rate, LongToDoubleFunction sizeFactor) {
    int segments = live ? 0 : (int) (videoLength / segment);
    int parts = part == 0 ? 1 : (int) (segment / part);
    return StreamContent.noise(segments, segment, parts, (int) segmentBytes(rate), sizeFactor);
  }

  /**
   * Log-normal with a mean of 1, like an encoder's output, and cut off as its rate control would.
   */
  private double sizeFactor(long seed, long number) {
    if (sizeSpread == 0) {
      return 1;
    }
    SplittableRandom random = new SplittableRandom(new SplittableRandom(number).nextLong() ^ seed);
    double normal =
        StrictMath.sqrt(-2 * StrictMath.log(1 - random.nextDouble()))
            * StrictMath.cos(2 * Math.PI * random.nextDouble());
    return Math.min(
        StreamContent.LARGEST_FACTOR,
        StrictMath.exp(sizeSpread * normal - sizeSpread * sizeSpread / 2));
  }

  private static Mix<Double> uplinks(String text) {
    return Mix.parse(text, Quantities::bytesPerSecond, "0:20%, 4Mbit:80%");
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new IllegalArgumentException(rule);
    }
  }
}
