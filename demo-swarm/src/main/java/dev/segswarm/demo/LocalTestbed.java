package dev.segswarm.demo;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.LocalOrigin;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A real origin, a real tracker and real WebRTC, all on 127.0.0.1. */
final class LocalTestbed implements Testbed {
  private static final long POLL_MILLIS = 20;

  private final TrackerServer tracker;
  private volatile @Nullable LocalOrigin origin;

  LocalTestbed() throws IOException {
    tracker = TrackerServer.builder().port(0).start();
  }

  @Override
  public Broadcast broadcast(StreamContent programme) {
    Broadcast broadcast = new Broadcast(programme, System::nanoTime);
    try {
      origin = new LocalOrigin(broadcast);
    } catch (IOException e) {
      throw new UncheckedIOException("the local origin cannot start: " + e.getMessage(), e);
    }
    return broadcast;
  }

  @Override
  public String streamUrl() {
    return Objects.requireNonNull(origin).url();
  }

  @Override
  public String trackerUrl() {
    return tracker.url().toString();
  }

  @Override
  public Device device(SettingsBuilder<LoaderSettings> settings) {
    settings.trackerAnnounce(List.of(trackerUrl())).rtcConfig(RtcConfig.loopback());
    return new Device(SwarmNode.start(settings.build()), null);
  }

  @Override
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    long end = System.nanoTime() + limit.toNanos();
    try {
      while (!condition.getAsBoolean() && System.nanoTime() - end < 0) {
        Thread.sleep(POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return condition.getAsBoolean();
  }

  @Override
  public long originBytes() {
    LocalOrigin running = origin;
    return running == null ? 0 : running.segmentBytes();
  }

  @Override
  public void close() {
    tracker.close();
    Optional.ofNullable(origin).ifPresent(LocalOrigin::close);
  }
}
