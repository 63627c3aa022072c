package dev.segswarm.acceptance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Environment;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkFactory;
import dev.segswarm.transport.internal.link.LinkListener;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

@Isolated
class LinkContractTest extends PlatformContract {
  private static final int LARGEST_MESSAGE = 65_535;

  private final List<LinkFactory> factories = new ArrayList<>();

  @AfterEach
  void closeFactories() {
    factories.forEach(LinkFactory::close);
  }

  @Test
  void messagesArriveWholeAndInOrderInBothDirections() {
    End offerer = offer();
    End answerer = connect(offerer);
    List<SegmentBytes> messages =
        IntStream.of(LARGEST_MESSAGE, 1, 1200, 1201, 40_000, 2)
            .mapToObj(LinkContractTest::message)
            .toList();

    offerer.send(messages);
    answerer.send(messages);
    platform.runUntil(
        "all messages",
        () -> offerer.messages.size() + answerer.messages.size() == 2 * messages.size());

    for (End end : List.of(offerer, answerer)) {
      assertThat(end.messages).isEqualTo(messages);
      assertThat(end.events).containsExactly("description", "open");
    }
  }

  @Test
  void aFullBufferIsReportedWhenItHasDrained() {
    End sender = offer();
    End receiver = connect(sender);
    int[] sent = {0};

    platform.on(
        sender.machine,
        () -> {
          while (sender.link.buffered() <= 2 * Link.LOW_WATER && sent[0]++ < 1000) {
            sender.link.send(message(LARGEST_MESSAGE).buffers());
          }
        });
    platform.runUntil("the buffer to drain", () -> sender.events.contains("drained"));
    platform.runUntil("all messages", () -> receiver.messages.size() == sent[0]);
    platform.runUntil("an empty buffer", () -> sender.link.buffered() == 0);
  }

  @Test
  void whatIsSentBeforeTheLinkOpensIsDropped() {
    End offerer = offer();
    offerer.send(List.of(message(10)));
    End answerer = connect(offerer);

    offerer.send(List.of(message(20)));
    platform.runUntil("a message", () -> !answerer.messages.isEmpty());

    assertThat(answerer.messages).containsExactly(message(20));
  }

  @Test
  void thePeerHearsOfACloseOnce() {
    End leaving = offer();
    End staying = connect(leaving);

    platform.on(
        leaving.machine,
        () -> {
          leaving.link.close();
          leaving.link.close();
          leaving.link.send(message(10).buffers());
        });
    platform.runUntil("the end", () -> staying.events.contains("closed"));
    staying.send(List.of(message(10)));
    platform.pass(machine, A_WHILE);

    assertThat(staying.events).containsExactly("description", "open", "closed");
    assertThat(staying.messages).isEmpty();
    assertThat(leaving.messages).isEmpty();
  }

  @Test
  void anAnswerThatIsNoDescriptionClosesTheLink() {
    End offerer = offer();

    platform.on(offerer.machine, () -> offerer.link.accept("no description"));
    platform.runUntil("the end", () -> offerer.events.contains("closed"));

    assertThat(offerer.events).containsExactly("description", "closed");
  }

  private static SegmentBytes message(int size) {
    SegmentBytes whole = SegmentBytes.wrap(Responses.noise("message", size));
    List<ByteBuffer> parts = new ArrayList<>(whole.slice(0, size / 2).buffers());
    parts.addAll(whole.slice(size / 2, size).buffers());
    return SegmentBytes.wrap(parts);
  }

  private End offer() {
    return new End().start((links, end) -> links.offer(end));
  }

  private End connect(End offerer) {
    End answerer = new End().start((links, end) -> links.answer(offerer.description, end));
    platform.on(offerer.machine, () -> offerer.link.accept(answerer.description));
    platform.runUntil(
        "an open link", () -> offerer.events.contains("open") && answerer.events.contains("open"));
    return answerer;
  }

  private final class End implements LinkListener {
    final Environment machine = platform.machine();
    final List<String> events = new CopyOnWriteArrayList<>();
    final List<SegmentBytes> messages = new CopyOnWriteArrayList<>();
    Link link;
    volatile String description;

    End start(BiFunction<LinkFactory, End, Link> how) {
      LinkFactory links = machine.links().get();
      factories.add(links);
      link = platform.ask(machine, () -> how.apply(links, this));
      platform.runUntil("a description", () -> description != null);
      assertThat(links.unsupportedReason()).isEmpty();
      return this;
    }

    void send(List<SegmentBytes> all) {
      platform.on(machine, () -> all.forEach(message -> link.send(message.buffers())));
    }

    @Override
    public void onDescription(String sdp) {
      events.add("description");
      description = sdp;
    }

    @Override
    public void onOpen(String remoteAddress) {
      events.add(messages.isEmpty() ? "open" : "open after a message");
    }

    @Override
    public void onMessage(List<ByteBuffer> parts) {
      messages.add(SegmentBytes.wrap(parts));
    }

    @Override
    public void onDrained() {
      events.add("drained");
    }

    @Override
    public void onClosed(String reason) {
      events.add("closed");
    }
  }
}
