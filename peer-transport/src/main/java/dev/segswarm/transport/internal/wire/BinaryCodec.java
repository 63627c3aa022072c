package dev.segswarm.transport.internal.wire;

import dev.segswarm.transport.internal.wire.PeerMessage.Absent;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import dev.segswarm.transport.internal.wire.PeerMessage.Cancel;
import dev.segswarm.transport.internal.wire.PeerMessage.Data;
import dev.segswarm.transport.internal.wire.PeerMessage.DataComplete;
import dev.segswarm.transport.internal.wire.PeerMessage.DataFollows;
import dev.segswarm.transport.internal.wire.PeerMessage.Request;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Dialects 2.2 and 2.3: binary commands between frame marks, and all else is segment data. */
final class BinaryCodec implements WireCodec {
  private static final int MARK_BYTES = 4;
  private static final int START = mark("cstr");
  private static final int END = mark("cend");
  private static final int CONTINUES = mark("dend");
  private static final int CONTINUED = mark("dstr");

  private static final int ANNOUNCEMENT = 0;
  private static final int REQUEST = 1;
  private static final int DATA_FOLLOWS = 2;
  private static final int DATA_COMPLETE = 3;
  private static final int ABSENT = 4;
  private static final int CANCEL = 5;

  private final int maxMessageSize;
  private @Nullable ByteArrayOutputStream unfinished;

  BinaryCodec(int maxMessageSize) {
    this.maxMessageSize = maxMessageSize;
  }

  @Override
  public @Nullable PeerMessage decode(List<ByteBuffer> parts) throws WireException {
    if (!isFramed(parts)) {
      return new Data(parts);
    }
    ByteArrayOutputStream body = unfinished;
    unfinished = null;
    if ((Parts.intAt(parts, 0) == START) != (body == null)) {
      throw new WireException("the pieces of a long command are out of order");
    }
    if (body == null) {
      body = new ByteArrayOutputStream();
    }
    int length = Parts.size(parts) - 2 * MARK_BYTES;
    WireCodecs.checkCommandSize(body.size() + length);
    body.write(Parts.toArray(parts), MARK_BYTES, length);
    if (Parts.intAt(parts, MARK_BYTES + length) == CONTINUES) {
      unfinished = body;
      return null;
    }
    return read(ByteBuffer.wrap(body.toByteArray()));
  }

  @Override
  public List<List<ByteBuffer>> encode(PeerMessage message) {
    if (message instanceof Data data) {
      return Parts.cutData(data.parts(), maxMessageSize, BinaryCodec::isFramed);
    }
    byte[] body = write(message).toByteArray();
    int room = maxMessageSize - 2 * MARK_BYTES;
    List<List<ByteBuffer>> pieces = new ArrayList<>(1);
    for (int at = 0; at < body.length; at += room) {
      int length = Math.min(room, body.length - at);
      ByteBuffer piece = ByteBuffer.allocate(length + 2 * MARK_BYTES);
      piece.putInt(at == 0 ? START : CONTINUED).put(body, at, length);
      pieces.add(List.of(piece.putInt(at + length == body.length ? END : CONTINUES).flip()));
    }
    return pieces;
  }

  @Override
  public boolean controlsTransfers() {
    return true;
  }

  private static @Nullable PeerMessage read(ByteBuffer body) throws WireException {
    if (!body.hasRemaining()) {
      throw new WireException("a command is empty");
    }
    int type = body.get() & 0xff;
    if (type > CANCEL) {
      return null;
    }
    BinaryFields fields = BinaryFields.read(body);
    if (type == ANNOUNCEMENT) {
      return new Announcement(fields.set('l'), fields.set('p'));
    }
    long number = fields.integer('i');
    long requestId = fields.count('r');
    if (requestId > Integer.MAX_VALUE) {
      throw new WireException("a request id is out of range");
    }
    int id = (int) requestId;
    return switch (type) {
      case REQUEST -> new Request(number, id, fields.hasInteger('b') ? fields.count('b') : 0);
      case DATA_FOLLOWS -> new DataFollows(number, id, fields.count('s'));
      case DATA_COMPLETE -> new DataComplete(number, id);
      case ABSENT -> new Absent(number, id);
      default -> new Cancel(number, id);
    };
  }

  private static BinaryBody write(PeerMessage message) {
    if (message instanceof Announcement announcement) {
      long[] fetching = highest(announcement.fetching(), WireCodecs.MAX_ANNOUNCED / 2);
      long[] loaded = highest(announcement.loaded(), WireCodecs.MAX_ANNOUNCED - fetching.length);
      return new BinaryBody(ANNOUNCEMENT).set('l', loaded).set('p', fetching);
    } else if (message instanceof Request request) {
      BinaryBody body = transfer(REQUEST, request.number(), request.requestId());
      return request.firstByte() == 0 ? body : body.integer('b', request.firstByte());
    } else if (message instanceof DataFollows follows) {
      return new BinaryBody(DATA_FOLLOWS)
          .integer('i', follows.number())
          .integer('s', follows.size())
          .integer('r', follows.requestId());
    } else if (message instanceof DataComplete complete) {
      return transfer(DATA_COMPLETE, complete.number(), complete.requestId());
    } else if (message instanceof Absent absent) {
      return transfer(ABSENT, absent.number(), absent.requestId());
    }
    Cancel cancel = (Cancel) message;
    return transfer(CANCEL, cancel.number(), cancel.requestId());
  }

  private static BinaryBody transfer(int type, long number, int requestId) {
    return new BinaryBody(type).integer('i', number).integer('r', requestId);
  }

  /** The highest numbers that fit in an announcement, ascending and without repeats. */
  private static long[] highest(List<Long> numbers, int limit) {
    long[] sorted = new long[numbers.size()];
    int count = 0;
    for (long number : numbers) {
      sorted[count++] = number;
    }
    Arrays.sort(sorted);
    count = 0;
    for (long number : sorted) {
      if (count == 0 || sorted[count - 1] != number) {
        sorted[count++] = number;
      }
    }
    return Arrays.copyOfRange(sorted, Math.max(0, count - limit), count);
  }

  private static boolean isFramed(List<ByteBuffer> parts) {
    int size = Parts.size(parts);
    if (size < 2 * MARK_BYTES) {
      return false;
    }
    int first = Parts.intAt(parts, 0);
    if (first != START && first != CONTINUED) {
      return false;
    }
    int last = Parts.intAt(parts, size - MARK_BYTES);
    return last == END || last == CONTINUES;
  }

  private static int mark(String letters) {
    return ByteBuffer.wrap(letters.getBytes(StandardCharsets.US_ASCII)).getInt();
  }
}
