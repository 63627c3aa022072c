package dev.segswarm.core.loader;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.RandomSegments;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.storage.SegmentBytes;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Real loaders in a simulated network, around an origin that can be told to misbehave. */
final class Rig {
  static final int SIZE = 200_000;
  static final String SWARM = "show";
  static final double FAST = 2_500_000;

  /** A request as the origin saw it. */
  record Seen(long at, int number, OriginRequest request) {
    boolean isSample() {
      return request.range() != null
          && request.range().length() > 0
          && request.range().length() <= 1024;
    }
  }

  private static final Pattern NAME = Pattern.compile("//(\\w+)\\.invalid/s(\\d+)");
  private static final RandomSegments CONTENT = new RandomSegments(SIZE, SIZE);

  final SimulatedNetwork network;
  final List<Seen> requests = new ArrayList<>();
  final Map<String, String> documents = new HashMap<>();

  /** Changes the answer to a request for a segment. */
  java.util.function.BiFunction<Seen, OriginServer.Answer, OriginServer.Answer> fault =
      (seen, answer) -> answer;

  /** When the bytes of a segment exist up to an offset. */
  LongBinaryOperator madeAt = (number, end) -> -Nanos.MINUTE;

  Rig() {
    this(1, NetworkConditions.EVEN);
  }

  Rig(long seed, NetworkConditions conditions) {
    network = new SimulatedNetwork(seed, conditions);
    network.serve(
        new OriginServer() {
          @Override
          public Answer answer(OriginRequest request) {
            return Rig.this.answer(request);
          }

          @Override
          public long madeAt(String url, int end) {
            Matcher name = NAME.matcher(url);
            return name.find() ? madeAt.applyAsLong(Integer.parseInt(name.group(2)), end) : 0;
          }
        });
  }

  static SegmentBytes bytes(int number) {
    return CONTENT.get(number, SIZE);
  }

  static Segment.Builder segment(int number) {
    return segment("origin", number);
  }

  /**
   * The hosts "other", "longer", "flipped" and "speckled" serve other bytes under the same names.
   */
  static Segment.Builder segment(String host, int number) {
    return Segment.builder(
            "s" + number, "http://" + host + ".invalid/s" + number + ".ts?token=secret")
        .sequence(number);
  }

  /** Segments with priorities that count up from the given one. */
  static List<Segment> queue(int first, int count, int priority) {
    return IntStream.range(0, count)
        .mapToObj(i -> segment(first + i).priority(priority + i).build())
        .toList();
  }

  static List<Segment> urgent(String host, int first, int count) {
    return IntStream.range(first, first + count).mapToObj(n -> segment(host, n).build()).toList();
  }

  /** Segments that are due two seconds apart. */
  List<Segment> due(int first, int count, Duration firstIn) {
    Instant start = network.loop.now().plus(firstIn);
    return IntStream.range(0, count)
        .mapToObj(i -> segment(first + i).priority(i).neededBy(start.plusSeconds(2L * i)).build())
        .toList();
  }

  Client client() {
    return client(settings -> settings);
  }

  Client client(UnaryOperator<SettingsBuilder<LoaderSettings>> settings) {
    Host host = network.host(FAST, FAST);
    return new Client(
        this, host, network.start(host, settings.apply(LoaderSettings.builder()).build()));
  }

  /** A peer that holds the first segments, and is in the swarm. */
  Client holder(int count, UnaryOperator<SettingsBuilder<LoaderSettings>> settings) {
    return holder("origin", count, settings);
  }

  Client holder(int count) {
    return holder(count, settings -> settings);
  }

  Client holder(String host, int count, UnaryOperator<SettingsBuilder<LoaderSettings>> settings) {
    Client holder = client(settings);
    holder.load(urgent(host, 0, count));
    until(() -> holder.loaded().size() == count);
    run(ofSeconds(1));
    requests.clear();
    return holder;
  }

  void run(Duration duration) {
    network.loop.runFor(duration);
  }

  void until(BooleanSupplier condition) {
    assertThat(network.loop.runUntil(condition, ofMinutes(3)))
        .as("the condition came true")
        .isTrue();
  }

  long now() {
    return network.loop.nanoTime();
  }

  /** How long it takes until a condition holds. */
  Duration timeUntil(BooleanSupplier condition) {
    long before = now();
    until(condition);
    return Duration.ofNanos(now() - before);
  }

  /** The numbers of the segments that were requested, in order and without spot checks. */
  List<Integer> fetched() {
    return requests.stream().filter(seen -> !seen.isSample()).map(Seen::number).toList();
  }

  /** The same without requests for one piece, as audits are. */
  List<Integer> fetchedInBulk() {
    return requests.stream()
        .filter(
            seen ->
                seen.request.range() == null
                    || seen.request.range().length() < 0
                    || seen.request.range().length() > 32_000)
        .map(Seen::number)
        .toList();
  }

  private OriginServer.Answer answer(OriginRequest request) {
    String document = documents.get(request.url());
    if (document != null) {
      return OriginServer.Answer.of(SegmentBytes.wrap(document.getBytes(StandardCharsets.UTF_8)));
    }
    Matcher name = NAME.matcher(request.url());
    if (!name.find()) {
      return OriginServer.Answer.status(404);
    }
    int number = Integer.parseInt(name.group(2));
    Seen seen = new Seen(now(), number, request);
    requests.add(seen);
    return fault.apply(seen, OriginServer.Answer.of(content(name.group(1), number)));
  }

  private static SegmentBytes content(String host, int number) {
    return switch (host) {
      case "other" -> bytes(number + 5000);
      case "longer" -> SegmentBytes.concat(List.of(bytes(number), bytes(0).slice(0, 188)));
      case "flipped" -> {
        byte[] copy = bytes(number).toArray();
        copy[100_000] ^= 1;
        yield SegmentBytes.wrap(copy);
      }
      case "speckled" -> {
        byte[] copy = bytes(number).toArray();
        for (int at = 1000; at < SIZE; at += 32_000) {
          copy[at] ^= 1;
        }
        yield SegmentBytes.wrap(copy);
      }
      default -> bytes(number);
    };
  }
}
