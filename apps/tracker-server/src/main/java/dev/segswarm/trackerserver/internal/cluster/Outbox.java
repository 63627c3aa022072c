package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.net.Batches;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Collects a batch's letters, and publishes one message to each node that they are for. */
final class Outbox {
  /** Past this much on its way to a slow Redis, letters are dropped: clients offer again. */
  private static final int MAX_UNCONFIRMED_BYTES = 16 << 20;

  private static final int FIRST_CAPACITY = 8192;

  private final Presence presence;
  private final Batches batches;
  private final Consumer<NodeId> onNobodyListens;
  private final Map<NodeId, ByteBuffer> mailByProcess = new HashMap<>();
  private long unconfirmedBytes;

  Outbox(Presence presence, Batches batches, Consumer<NodeId> onNobodyListens) {
    this.presence = presence;
    this.batches = batches;
    this.onNobodyListens = onNobodyListens;
    batches.onFinish(this::flush);
  }

  /** Copies the message. Dropped while Redis is away. */
  void post(NodeId node, Letter.Kind kind, Id infoHash, Id to, Id from, Slice message) {
    Epoch epoch = presence.epoch();
    boolean bulky = message.length() > 0;
    if (epoch == null || (bulky && unconfirmedBytes > MAX_UNCONFIRMED_BYTES)) {
      return;
    }
    var letter = new Letter(kind, epoch.id(), infoHash, to, from, message);
    ByteBuffer mail =
        mailByProcess.computeIfAbsent(node.process(), any -> ByteBuffer.allocate(FIRST_CAPACITY));
    if (mail.remaining() < letter.size()) {
      mail = ByteBuffer.allocate(2 * (mail.position() + letter.size())).put(mail.flip());
      mailByProcess.put(node.process(), mail);
    }
    letter.writeTo(mail);
    unconfirmedBytes += letter.size();
    batches.begin();
  }

  private void flush() {
    mailByProcess.forEach(
        (node, mail) -> publish(node, Arrays.copyOf(mail.array(), mail.position())));
    mailByProcess.clear();
  }

  private void publish(NodeId node, byte[] mail) {
    Epoch epoch = presence.epoch();
    if (epoch == null) {
      unconfirmedBytes -= mail.length;
      return;
    }
    epoch.<Long>send(
        commands -> commands.spublish(Keys.inbox(node), mail),
        receivers -> {
          unconfirmedBytes -= mail.length;
          if (receivers != null && receivers == 0) {
            onNobodyListens.accept(node);
          }
        });
  }
}
