package dev.segswarm.gateway.internal.play;

import static dev.segswarm.core.internal.Nanos.MINUTE;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.player.internal.StreamStates;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The streams of a gateway, by their names in its URLs. One that nobody plays is closed but keeps
 * its name, so a player that comes back from a pause finds it again.
 */
public final class Streams implements StreamStates {
  static final String MAIN = "main";
  static final int MAX_OPEN = 16;
  static final int MAX_NAMED = 1024;
  static final long MAX_IDLE = 2 * MINUTE;

  private final Engine engine;
  private final @Nullable Source main;
  private final QualityLimit limit;
  private final Seal seal = new Seal();
  private final Map<String, Source> named = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, ServedStream> open = new LinkedHashMap<>();
  private final Alarm sweeping;
  private boolean closed;

  /** Any thread may make this. The main stream stays open, for the sake of its peers. */
  public Streams(Engine engine, @Nullable Source main, QualityLimit limit) {
    this.limit = limit;
    this.engine = engine;
    this.main = main;
    sweeping = new Alarm(engine.loop(), this::closeIdle);
  }

  /** Gives a stream a name that does not show its URL. Any thread may ask. */
  public String name(Source source) {
    if (main != null && source.url().equals(main.url()) && source.namedBy().equals(main.url())) {
      return MAIN;
    }
    String name = seal.digest(source.namedBy() + "\n" + source.url());
    synchronized (named) {
      named.put(name, source);
      if (named.size() > MAX_NAMED) {
        named.remove(named.keySet().iterator().next());
      }
    }
    return name;
  }

  public void warmUp() {
    ServedStream stream = use(MAIN);
    if (stream != null) {
      stream.warmUp();
    }
  }

  /** Tells the stream that a player asked for last where that player is. */
  public void playhead(long position, double rate) {
    open.values().stream()
        .max(Comparator.comparingLong(ServedStream::usedAt))
        .ifPresent(stream -> stream.session().playbacks().playheadOverHttp(position, rate));
  }

  @Override
  public int recheck(Runnable afterEach) {
    return List.copyOf(open.values()).stream().mapToInt(s -> s.session().recheck(afterEach)).sum();
  }

  @Override
  public List<StreamState> states() {
    return open.values().stream().map(stream -> stream.session().state()).toList();
  }

  public void close() {
    closed = true;
    sweeping.stop();
    List.copyOf(open.keySet()).forEach(this::close);
  }

  /** The stream of that name, opened if need be; null if there is none. */
  @Nullable ServedStream use(String name) {
    Source source;
    synchronized (named) {
      source = name.equals(MAIN) ? main : named.get(name);
    }
    ServedStream stream = open.get(name);
    if (stream == null && source != null && !closed) {
      makeRoom();
      stream = new ServedStream(engine, source, limit, new LocalUrls(name, seal), this::name);
      open.put(name, stream);
      sweeping.setFor(engine.loop().nanoTime() + MAX_IDLE);
    }
    if (stream != null) {
      stream.markUsed(engine.loop().nanoTime());
    }
    return stream;
  }

  private void makeRoom() {
    if (open.size() >= MAX_OPEN) {
      close(Collections.min(guests(), Comparator.comparingLong(name -> opened(name).usedAt())));
    }
  }

  private void closeIdle() {
    long now = engine.loop().nanoTime();
    for (String name : guests()) {
      ServedStream stream = opened(name);
      if (stream.session().state().renditions().stream().anyMatch(StreamState.Entry::queued)) {
        stream.markUsed(now);
      }
      if (now - stream.usedAt() >= MAX_IDLE) {
        close(name);
      } else {
        sweeping.setFor(stream.usedAt() + MAX_IDLE);
      }
    }
  }

  private List<String> guests() {
    return open.keySet().stream().filter(name -> !name.equals(MAIN)).toList();
  }

  private ServedStream opened(String name) {
    return Objects.requireNonNull(open.get(name));
  }

  private void close(String name) {
    opened(name).session().close();
    open.remove(name);
  }
}
