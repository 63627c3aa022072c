package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.sim.Host;
import java.util.ArrayList;
import java.util.List;

/** A loader on a host of its own, and all that it has reported. */
final class Client {
  final Host host;
  final SwarmNode node;
  final HybridLoader loader;
  final List<LoaderEvent> events = new ArrayList<>();

  private final Rig rig;

  Client(Rig rig, Host host, SwarmNode node) {
    this.rig = rig;
    this.host = host;
    this.node = node;
    this.loader = node.loader().build();
    loader.on(LoaderEvent.class, events::add);
  }

  void load(List<Segment> queue) {
    loader.load(queue, Rig.SWARM);
  }

  /** Joins the swarm with an empty queue, and waits until so many peers are connected. */
  Client join(int peers) {
    load(List.of());
    rig.until(() -> peers() >= peers);
    rig.run(ofSeconds(1));
    return this;
  }

  /** Loads a queue, and waits until all of it is here with the right bytes. */
  void loadAll(List<Segment> queue) {
    int before = loaded().size();
    load(queue);
    rig.until(() -> loaded().size() == before + queue.size());
    assertRightBytes();
  }

  void assertRightBytes() {
    for (SegmentLoaded event : events(SegmentLoaded.class)) {
      assertThat(event.data())
          .as("%s", event.segment())
          .isEqualTo(Rig.bytes(number(event.segment())));
    }
  }

  <E extends LoaderEvent> List<E> events(Class<E> type) {
    return events.stream().filter(type::isInstance).map(type::cast).toList();
  }

  List<Integer> loaded() {
    return events(SegmentLoaded.class).stream().map(event -> number(event.segment())).toList();
  }

  List<Integer> aborted() {
    return events(LoaderEvent.SegmentAbort.class).stream()
        .map(event -> number(event.segment()))
        .toList();
  }

  List<LoadException> errors() {
    return events(LoaderEvent.SegmentError.class).stream()
        .map(LoaderEvent.SegmentError::error)
        .toList();
  }

  int peers() {
    return loader.getDetails().peers().size();
  }

  List<String> peerIds() {
    return loader.getDetails().peers().stream().map(LoaderEvent.PeerConnect::id).toList();
  }

  String id() {
    return loader.getDetails().peerId();
  }

  Tally tally() {
    return node.unwrap(Engine.class).tally();
  }

  NodeStatus status() {
    return node.unwrap(Engine.class).status();
  }

  static int number(Segment segment) {
    return Integer.parseInt(segment.id().substring(1));
  }
}
