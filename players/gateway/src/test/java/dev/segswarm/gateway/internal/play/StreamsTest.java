package dev.segswarm.gateway.internal.play;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.Source;
import dev.segswarm.storage.SegmentStorage;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class StreamsTest {
  private final VirtualLoop loop = new VirtualLoop();
  private final Engine engine = engine();
  private final Streams streams = new Streams(engine, source("main"), QualityLimit.NONE);

  @Test
  void anIdleStreamIsClosedAndOpensAgainUnderItsName() {
    streams.warmUp();
    String idle = streams.name(source("idle"));
    String played = streams.name(source("played"));
    ServedStream before = requireNonNull(streams.use(idle));

    for (int minute = 0; minute < 5; minute++) {
      streams.use(played);
      loop.runFor(Duration.ofMinutes(1));
    }

    assertThat(before.session().isClosed()).isTrue();
    assertThat(open()).containsExactly("main", "played");
    assertThat(streams.use(idle)).isNotNull().isNotSameAs(before);
  }

  @Test
  void theLeastRecentlyUsedMakesRoomButNeverTheMainOne() {
    streams.warmUp();

    for (int i = 0; i < 40; i++) {
      streams.use(streams.name(source("favourite")));
      streams.use(streams.name(source("" + i)));
      loop.runFor(Duration.ofSeconds(1));
    }

    assertThat(open()).hasSize(Streams.MAX_OPEN).contains("main", "favourite", "26", "39");
  }

  @Test
  void onlySoManyNamesAreKept() {
    String first = streams.name(source("first"));

    for (int i = 0; i < Streams.MAX_NAMED; i++) {
      streams.name(source("" + i));
    }

    assertThat(streams.use(first)).isNull();
    assertThat(streams.name(source("main"))).isEqualTo(Streams.MAIN);
  }

  private List<String> open() {
    return streams.states().stream().map(state -> state.url().replaceAll(".*/", "")).toList();
  }

  private Source source(String name) {
    String url = "http://origin.test/" + name;
    return new Source(url, null, engine.origin(), null, url);
  }

  private Engine engine() {
    Origin silent =
        new Origin() {
          @Override
          public Cancellable fetch(OriginRequest request, OriginListener listener) {
            return Cancellable.NONE;
          }

          @Override
          public void close() {}
        };
    LoaderSettings settings = LoaderSettings.builder().useP2P(false).build();
    SegmentStorage cache = JvmEnvironment.memoryCache(settings, loop);
    Environment environment =
        new Environment(
            loop,
            loop::execute,
            new Random(1),
            silent,
            cache,
            Assertions::fail,
            Assertions::fail,
            JdkCrypto.INSTANCE);
    return SwarmNode.wrap(settings, environment).unwrap(Engine.class);
  }
}
