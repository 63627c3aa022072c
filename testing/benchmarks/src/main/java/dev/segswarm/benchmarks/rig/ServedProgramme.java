package dev.segswarm.benchmarks.rig;

import com.sun.net.httpserver.HttpExchange;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.sim.Impairments;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Ladder;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Serves a programme at any address, counts what it sends, and fails if asked to. */
public final class ServedProgramme implements AutoCloseable {
  private static final int THREADS = 24;
  private static final int SILENCE_MILLIS = 3000;

  /** What goes wrong with one response. */
  public enum Fault {
    NONE,
    UNAVAILABLE,
    CUT_SHORT,
    SILENT
  }

  private final Broadcast broadcast;
  private final HttpOrigin origin;
  private final AtomicLong manifests = new AtomicLong();
  private volatile Supplier<Fault> faults = () -> Fault.NONE;
  private volatile Impairments.Silences silences = Impairments.NONE.silences();

  public ServedProgramme(StreamContent programme, String host) {
    this(programme, host, THREADS);
  }

  public ServedProgramme(StreamContent programme, String host, int threads) {
    this(Ladder.of(programme), host, threads);
  }

  /** On loopback. */
  public ServedProgramme(Ladder ladder) {
    this(ladder, Ports.LOOPBACK, THREADS);
  }

  private ServedProgramme(Ladder ladder, String host, int threads) {
    broadcast = new Broadcast(ladder, System::nanoTime);
    origin = HttpOrigin.withThreads(host, threads).withoutLog().otherwise(this::answer);
  }

  public Broadcast broadcast() {
    return broadcast;
  }

  /** The URL of the media playlist, which is the whole stream. */
  public String playlistUrl() {
    return url("media.m3u8");
  }

  /**
   * The master playlist of one of any number of titles. All have the same bytes, and each its own
   * swarms.
   */
  public String titleUrl(int title) {
    return url("title" + title + Broadcast.MASTER);
  }

  /** How many playlists have been asked for. */
  public long manifests() {
    return manifests.get();
  }

  public Segment segment(long sequence) {
    return Segment.builder("s" + sequence, url("s" + sequence + ".ts")).sequence(sequence).build();
  }

  /** Whether a loader got the right bytes. */
  public boolean matches(LoaderEvent.SegmentLoaded event) {
    return event.data().equals(broadcast.get(event.segment().url()));
  }

  /** The supplier is asked once for each request. */
  public void faults(Supplier<Fault> supplier) {
    faults = supplier;
  }

  /** Holds requests for segments as the simulator's origin does. */
  public void silences(Impairments.Silences next) {
    silences = next;
  }

  /** How many times the average segment from {@code first} up to {@code end} was sent. */
  public double copies(long first, long end) {
    double bytes = 0;
    for (long sequence = first; sequence < end; sequence++) {
      bytes += origin.bytesSent("/s" + sequence + ".ts");
    }
    return bytes / broadcast.programme().part(0).size() / (end - first);
  }

  @Override
  public void close() {
    origin.close();
  }

  private String url(String file) {
    return origin.url("/" + file);
  }

  private void answer(HttpExchange exchange) throws IOException, InterruptedException {
    if (exchange.getRequestURI().getPath().endsWith(".ts")) {
      TimeUnit.NANOSECONDS.sleep(silences.waitAt(broadcast.elapsed()));
    }
    manifests.addAndGet(exchange.getRequestURI().getPath().endsWith(".m3u8") ? 1 : 0);
    Fault fault = faults.get();
    SegmentBytes body = broadcast.get(exchange.getRequestURI().getPath());
    if (fault == Fault.SILENT) {
      Thread.sleep(SILENCE_MILLIS);
      throw new IOException("silent on purpose");
    } else if (fault == Fault.UNAVAILABLE || body == null) {
      exchange.sendResponseHeaders(body == null ? 404 : 503, -1);
    } else {
      int end = fault == Fault.CUT_SHORT ? body.size() / 2 : body.size();
      Responses.send(
          exchange,
          body.size(),
          (from, to) -> body.slice(Math.min(from, end), Math.min(to, end)).toArray());
      if (fault == Fault.CUT_SHORT) {
        throw new IOException("cut short on purpose");
      }
    }
  }
}
