package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What one node tells another about a peer. Any number travel in one Redis message.
 *
 * @param to the peer on the receiving node, or the one whose id is claimed
 * @param from the peer that made an offer
 * @param message what to send on to the peer, as it is
 */
record Letter(Kind kind, NodeId sender, Id infoHash, Id to, Id from, Slice message) {
  private static final int HEADER_BYTES = 1 + Long.BYTES + 3 * Id.BYTES + Integer.BYTES;

  /** The position is the code on the wire: add new kinds at the end. */
  enum Kind {
    OFFER,
    ANSWER,
    /** Another socket claims this peer id. Is its owner alive? */
    CLAIM,
    ALIVE,
    GONE
  }

  private static final Kind[] KINDS = Kind.values();

  int size() {
    return HEADER_BYTES + message.length();
  }

  void writeTo(ByteBuffer mail) {
    mail.put((byte) kind.ordinal()).putLong(sender.value());
    from.writeTo(to.writeTo(infoHash.writeTo(mail))).putInt(message.length());
    mail.put(message.bytes(), message.from(), message.length());
  }

  /** Passes over kinds that a later release added, and stops at anything cut short. */
  static List<Letter> readAll(byte[] bytes) {
    var letters = new ArrayList<Letter>();
    var mail = ByteBuffer.wrap(bytes);
    while (mail.remaining() >= HEADER_BYTES) {
      int kind = mail.get() & 0xFF;
      var sender = new NodeId(mail.getLong());
      Id infoHash = Id.readFrom(mail);
      Id to = Id.readFrom(mail);
      Id from = Id.readFrom(mail);
      int length = mail.getInt();
      if (length < 0 || length > mail.remaining()) {
        break;
      }
      var message = new Slice(bytes, mail.position(), mail.position() + length);
      mail.position(message.to());
      if (kind < KINDS.length) {
        letters.add(new Letter(KINDS[kind], sender, infoHash, to, from, message));
      }
    }
    return letters;
  }
}
