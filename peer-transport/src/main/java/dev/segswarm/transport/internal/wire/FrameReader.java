package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the frames of one link message. Unknown frames, and fields after the known, are skipped.
 */
public final class FrameReader {
  /** The longest frame other than data. */
  public static final int MAX_FRAME = 4096;

  private static final long MAX_NUMBER = (1L << 53) - 1;
  private static final long MAX_MILLIS = 1L << 32;
  private static final long MAX_RATE = 1L << 40;

  private final List<ByteBuffer> parts;
  private final ByteBuffer head;
  private int at;
  private int end;

  /** The message comes in one part, or in those that {@link FrameWriter#take} gave. */
  public FrameReader(List<ByteBuffer> parts) {
    this.parts = parts;
    this.head = parts.isEmpty() ? ByteBuffer.allocate(0) : parts.get(0);
    this.at = head.position();
  }

  /** The next frame, or null after the last. */
  public @Nullable Frame next() throws WireException {
    while (at < head.limit()) {
      end = head.limit();
      int type = head.get(at++) & 0xff;
      if (type == FrameType.DATA) {
        return data();
      }
      int length = (int) upTo(MAX_FRAME, "a frame's length");
      if (length > end - at) {
        throw new WireException("a frame is cut short");
      }
      end = at + length;
      Frame frame = body(type);
      at = end;
      if (frame != null) {
        return frame;
      }
    }
    return null;
  }

  private @Nullable Frame body(int type) throws WireException {
    return switch (type) {
      case FrameType.STATUS -> status();
      case FrameType.WANTS -> wants();
      case FrameType.HAVE ->
          new Frame.Have(
              sequence(), count(), pieces(), (number() & 1) != 0, at < end ? number() : 0);
      case FrameType.WITHDRAW -> new Frame.Withdraw(sequence());
      case FrameType.READY -> new Frame.Ready();
      case FrameType.REQUEST -> new Frame.Request(sequence(), pieces(), millis());
      case FrameType.REFUSE -> new Frame.Refuse(sequence(), pieces());
      case FrameType.CANCEL -> new Frame.Cancel(sequence(), pieces());
      case FrameType.ACK -> new Frame.Ack(upTo(Long.MAX_VALUE, "a total"));
      case FrameType.PING -> new Frame.Ping(number());
      case FrameType.PONG -> new Frame.Pong(number());
      case FrameType.PROBE ->
          new Frame.Probe(sequence(), count(), (int) upTo(Frame.MAX_SAMPLE, "a probe's length"));
      case FrameType.SAMPLE -> new Frame.Sample(sequence(), count(), count(), blob());
      case FrameType.SIGNED ->
          new Frame.Signed(
              sequence(), count(), upTo(MAX_NUMBER, "a time"), blob(), blob(), binding());
      case FrameType.RECEIPT -> receipt();
      case FrameType.ACCUSATION ->
          new Frame.Accusation(receipt(), (int) upTo(Long.SIZE - 1, "a piece"));
      case FrameType.RESET -> new Frame.Reset();
      case FrameType.GROWING -> new Frame.Growing(sequence(), (number() & 1) != 0, number());
      case FrameType.FOLLOW -> new Frame.Follow(sequence(), count());
      case FrameType.ENDS -> new Frame.Ends(sequence(), count());
      default -> null;
    };
  }

  private Frame status() throws WireException {
    long flags = number();
    return new Frame.Status(
        (flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0, upTo(MAX_RATE, "a rate"), count());
  }

  private Frame.@Nullable Binding binding() throws WireException {
    return at < end ? new Frame.Binding(number(), number(), blob()) : null;
  }

  private Frame.Receipt receipt() throws WireException {
    long number = sequence();
    int size = count();
    long flags = number();
    return new Frame.Receipt(
        number, size, (flags & 1) != 0, (flags & 2) != 0, blob(), blob(), blob());
  }

  private Frame wants() throws WireException {
    long aheadFrom = sequence();
    int aheadCount = (int) upTo(Frame.MAX_WANTS, "the span ahead");
    long due = millis();
    int count = (int) upTo(Frame.MAX_WANTS, "the count of wanted segments");
    List<Long> numbers = new ArrayList<>(count);
    long number = 0;
    for (int i = 0; i < count; i++) {
      number += upTo(MAX_NUMBER - number, "a sequence");
      numbers.add(number);
    }
    return new Frame.Wants(numbers, aheadFrom, aheadCount, due);
  }

  private Frame data() throws WireException {
    long number = sequence();
    int size = count();
    int offset = count();
    List<ByteBuffer> bytes = new ArrayList<>(parts.size());
    if (at < end) {
      bytes.add(withoutPadding(head.slice(at, end - at)));
    }
    long length = (long) end - at;
    for (int i = 1; i < parts.size(); i++) {
      bytes.add(parts.get(i));
      length += parts.get(i).remaining();
    }
    at = end;
    if (length == 0 || offset + length > (size == 0 ? Integer.MAX_VALUE : size)) {
      throw new WireException("data lies outside its segment");
    }
    return new Frame.Data(number, size, offset, bytes);
  }

  /** Data that is the smaller part of its message is copied, or it would keep the rest alive. */
  private ByteBuffer withoutPadding(ByteBuffer data) {
    boolean padded = data.remaining() < head.capacity() / 2;
    return padded ? ByteBuffer.allocate(data.remaining()).put(data).flip() : data;
  }

  /** A copy, so that keeping it does not keep a whole message alive. */
  private ByteBuffer blob() throws WireException {
    int length = count();
    if (length > end - at) {
      throw new WireException("a frame is cut short");
    }
    byte[] bytes = new byte[length];
    head.get(at, bytes);
    at += length;
    return ByteBuffer.wrap(bytes);
  }

  private long sequence() throws WireException {
    return upTo(MAX_NUMBER, "a sequence");
  }

  private int count() throws WireException {
    return (int) upTo(Integer.MAX_VALUE, "a size");
  }

  private long millis() throws WireException {
    return upTo(MAX_MILLIS, "a time");
  }

  private long pieces() throws WireException {
    return number() - 1;
  }

  private long upTo(long limit, String what) throws WireException {
    long value = number();
    if (value < 0 || value > limit) {
      throw new WireException(what + " is over the limit of " + limit);
    }
    return value;
  }

  private long number() throws WireException {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && at < end; shift += 7) {
      byte next = head.get(at++);
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw new WireException("a number is cut short or too long");
  }
}
