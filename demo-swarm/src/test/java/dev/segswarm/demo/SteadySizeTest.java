package dev.segswarm.demo;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.EventLoop;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node that runs for long keeps nothing for each segment or peer that has come and gone. */
class SteadySizeTest {
  private static final int SEGMENT_BYTES = 20_000;

  @AutoClose private final Swarm swarm = Swarm.simulated(1);

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSeederAndAViewerHoldNoMoreObjectsAfterTwiceTheTime(boolean live) throws Exception {
    swarm.stream(live ? TestStream.live(SEGMENT_BYTES) : TestStream.vod(3000, SEGMENT_BYTES));
    Consumer<SettingsBuilder<LoaderSettings>> small =
        settings -> settings.cachedSegmentsBytes(40L * SEGMENT_BYTES);
    List<Member> lasting = List.of(swarm.seeder(small), swarm.viewer(small));

    haveVisitors();
    Map<Class<?>, Integer> before = census(lasting);
    haveVisitors();

    assertThat(before).hasSizeGreaterThan(50);
    assertThat(census(lasting))
        .allSatisfy(
            (type, count) ->
                assertThat(count)
                    .as(type.getName())
                    .isLessThan(before.getOrDefault(type, 0) + 100));
  }

  /** Takes the time of 750 segments. */
  private void haveVisitors() {
    for (int i = 0; i < 150; i++) {
      Scheduling kind = Scheduling.values()[i % 2];
      Member visitor = swarm.viewer(settings -> settings.scheduling(kind));
      swarm.runFor(ofSeconds(10));
      if (i % 3 == 0) {
        visitor.vanish();
      } else {
        visitor.leave();
      }
    }
  }

  /** Counts what the nodes reach through their own fields and collections, without the network. */
  private static Map<Class<?>, Integer> census(List<Member> members) throws IllegalAccessException {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<Object> open = new ArrayList<>();
    members.forEach(member -> open.add(member.node()));
    Map<Class<?>, Integer> counts = new HashMap<>();
    while (!open.isEmpty()) {
      Object next = open.remove(open.size() - 1);
      if (next != null && !isOfTheWorld(next) && seen.add(next)) {
        counts.merge(next.getClass(), 1, Integer::sum);
        addHeldBy(next, open);
      }
    }
    return counts;
  }

  private static boolean isOfTheWorld(Object object) {
    return object instanceof EventLoop
        || object instanceof Crypto
        || object.getClass().getName().startsWith("dev.segswarm.demo.");
  }

  private static void addHeldBy(Object object, List<Object> open) throws IllegalAccessException {
    if (object.getClass().getName().startsWith("dev.segswarm.")) {
      for (Class<?> type = object.getClass();
          type.getName().startsWith("dev.");
          type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
          if (!field.getType().isPrimitive() && !Modifier.isStatic(field.getModifiers())) {
            field.setAccessible(true);
            open.add(field.get(object));
          }
        }
      }
    } else if (object instanceof Collection<?> items) {
      open.addAll(items);
    } else if (object instanceof Map<?, ?> map) {
      open.addAll(map.keySet());
      open.addAll(map.values());
    } else if (object instanceof Object[] items) {
      open.addAll(Arrays.asList(items));
    }
  }
}
