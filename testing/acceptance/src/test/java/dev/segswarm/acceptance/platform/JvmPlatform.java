package dev.segswarm.acceptance.platform;

import com.sun.net.httpserver.HttpExchange;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.jvm.CallbackThreads;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.core.internal.jvm.ThreadLoop;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Real threads and WebRTC, with a real origin and tracker on loopback. */
final class JvmPlatform implements Platform {
  private final List<Environment> machines = new ArrayList<>();
  private final HttpOrigin origin = new HttpOrigin();
  private @Nullable TrackerServer tracker;
  private int trackerPort;
  private int resources;

  @Override
  public Environment machine() {
    Environment machine =
        JvmEnvironment.create(LoaderSettings.builder().rtcConfig(RtcConfig.loopback()).build());
    machines.add(machine);
    return machine;
  }

  @Override
  public String serve(byte[] body, Behaviour behaviour) {
    return origin.on("/" + resources++, exchange -> answer(exchange, body, behaviour));
  }

  private static void answer(HttpExchange exchange, byte[] body, Behaviour behaviour)
      throws IOException, InterruptedException {
    switch (behaviour) {
      case HONEST -> Responses.send(exchange, body);
      case IGNORES_RANGE -> Responses.sendWhole(exchange, 200, body);
      case STATES_NO_LENGTH -> {
        exchange.sendResponseHeaders(200, 0);
        exchange.getResponseBody().write(body);
      }
      case BREAKS_HALFWAY -> {
        sendHalf(exchange, body);
        throw new IOException("the origin breaks off");
      }
      case STALLS_HALFWAY -> {
        sendHalf(exchange, body);
        new CountDownLatch(1).await();
      }
      case NEVER_ANSWERS -> new CountDownLatch(1).await();
    }
  }

  private static void sendHalf(HttpExchange exchange, byte[] body) throws IOException {
    exchange.sendResponseHeaders(200, body.length);
    exchange.getResponseBody().write(body, 0, body.length / 2);
    exchange.getResponseBody().flush();
  }

  @Override
  public String refuse(int status) {
    return origin.refuse("/" + resources++, status);
  }

  @Override
  public URI trackerUrl() {
    if (trackerPort == 0) {
      setTrackerUp(true);
    }
    return URI.create("ws://" + Ports.LOOPBACK + ":" + trackerPort);
  }

  @Override
  public void setTrackerUp(boolean up) {
    if (tracker != null) {
      tracker.close();
      tracker = null;
    }
    if (up) {
      try {
        tracker = TrackerServer.builder().port(trackerPort).start();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      trackerPort = tracker.port();
    }
  }

  @Override
  public void runUntil(String what, BooleanSupplier condition) {
    Patience.await(what).pollInterval(Duration.ofMillis(5)).until(condition::getAsBoolean);
  }

  @Override
  public void close() {
    for (Environment machine : machines) {
      machine.origin().close();
      ((ThreadLoop) machine.loop()).stop();
      ((CallbackThreads) machine.callbacks()).stop();
    }
    setTrackerUp(false);
    origin.close();
  }
}
