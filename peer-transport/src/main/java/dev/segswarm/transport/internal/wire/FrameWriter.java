package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Gathers frames into one link message. */
public final class FrameWriter {
  /** The most that {@link Frame.Data} adds to its bytes. */
  public static final int DATA_HEADER = 21;

  private static final int LONGEST_NUMBER = 10;

  private byte[] bytes = new byte[64];
  private int size;
  private List<ByteBuffer> data = List.of();

  /** The bytes gathered so far, without those of a segment. */
  public int size() {
    return size;
  }

  /** Adds a frame. After {@link Frame.Data} the message has to be taken. */
  public void write(Frame frame) {
    if (frame instanceof Frame.Data last) {
      number(FrameType.DATA).number(last.number()).number(last.size()).number(last.offset());
      data = last.bytes();
      return;
    }
    int start = size;
    number(0).number(0);
    int type = body(frame);
    bytes[start] = (byte) type;
    int length = size - start - 2;
    if (length < 0x80) {
      bytes[start + 1] = (byte) length;
    } else {
      // No body reaches 16 KiB, so the length takes two bytes at most.
      number(0);
      System.arraycopy(bytes, start + 2, bytes, start + 3, length);
      bytes[start + 1] = (byte) (length | 0x80);
      bytes[start + 2] = (byte) (length >>> 7);
    }
  }

  /** The message, as parts to send. The writer starts anew. */
  public List<ByteBuffer> take() {
    ByteBuffer head = ByteBuffer.wrap(Arrays.copyOf(bytes, size));
    size = 0;
    if (data.isEmpty()) {
      return List.of(head);
    }
    List<ByteBuffer> parts = new ArrayList<>(data.size() + 1);
    parts.add(head);
    parts.addAll(data);
    data = List.of();
    return parts;
  }

  private int body(Frame frame) {
    if (frame instanceof Frame.Have f) {
      number(f.number()).number(f.size()).pieces(f.pieces()).number(f.fetching() ? 1 : 0);
      if (f.contentTag() != 0) {
        number(f.contentTag());
      }
      return FrameType.HAVE;
    } else if (frame instanceof Frame.Request f) {
      number(f.number()).pieces(f.pieces()).number(f.patienceMillis());
      return FrameType.REQUEST;
    } else if (frame instanceof Frame.Ack f) {
      number(f.totalBytes());
      return FrameType.ACK;
    } else if (frame instanceof Frame.Wants f) {
      number(f.aheadFrom()).number(f.aheadCount()).number(f.dueMillis()).number(f.numbers().size());
      long previous = 0;
      for (long number : f.numbers()) {
        number(number - previous);
        previous = number;
      }
      return FrameType.WANTS;
    } else if (frame instanceof Frame.Refuse f) {
      number(f.number()).pieces(f.pieces());
      return FrameType.REFUSE;
    } else if (frame instanceof Frame.Ready) {
      return FrameType.READY;
    }
    return rarerBody(frame);
  }

  private int rarerBody(Frame frame) {
    if (frame instanceof Frame.Ping f) {
      number(f.token());
      return FrameType.PING;
    } else if (frame instanceof Frame.Pong f) {
      number(f.token());
      return FrameType.PONG;
    } else if (frame instanceof Frame.Cancel f) {
      number(f.number()).pieces(f.pieces());
      return FrameType.CANCEL;
    } else if (frame instanceof Frame.Status f) {
      number((f.uploads() ? 1 : 0) | (f.seeder() ? 2 : 0) | (f.checksSignatures() ? 4 : 0));
      number(f.bytesPerSecond()).number(f.peers());
      return FrameType.STATUS;
    } else if (frame instanceof Frame.Withdraw f) {
      number(f.number());
      return FrameType.WITHDRAW;
    } else if (frame instanceof Frame.Probe f) {
      number(f.number()).number(f.offset()).number(f.length());
      return FrameType.PROBE;
    } else if (frame instanceof Frame.Sample f) {
      number(f.number()).number(f.size()).number(f.offset()).blob(f.bytes());
      return FrameType.SAMPLE;
    } else if (frame instanceof Frame.Signed f) {
      number(f.number()).number(f.size()).number(f.signedAtMillis());
      blob(f.digests()).blob(f.signature());
      Frame.Binding binding = f.binding();
      if (binding != null) {
        number(binding.run()).number(binding.contentTag()).blob(binding.signature());
      }
      return FrameType.SIGNED;
    } else if (frame instanceof Frame.Receipt f) {
      receipt(f);
      return FrameType.RECEIPT;
    } else if (frame instanceof Frame.Accusation f) {
      receipt(f.receipt()).number(f.piece());
      return FrameType.ACCUSATION;
    }
    return growthBody(frame);
  }

  private int growthBody(Frame frame) {
    if (frame instanceof Frame.Growing f) {
      number(f.number()).number(f.granted() ? 1 : 0).number(f.contentTag());
      return FrameType.GROWING;
    } else if (frame instanceof Frame.Follow f) {
      number(f.number()).number(f.offset());
      return FrameType.FOLLOW;
    } else if (frame instanceof Frame.Ends f) {
      number(f.number()).number(f.size());
      return FrameType.ENDS;
    }
    return FrameType.RESET;
  }

  private FrameWriter receipt(Frame.Receipt f) {
    number(f.number()).number(f.size()).number((f.firstHand() ? 1 : 0) | (f.own() ? 2 : 0));
    return blob(f.digests()).blob(f.key()).blob(f.signature());
  }

  /** A set goes as its value plus one, so that the commonest, all pieces, takes one byte. */
  private FrameWriter pieces(long pieces) {
    return number(pieces + 1);
  }

  private FrameWriter number(long value) {
    reserve(LONGEST_NUMBER);
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  private FrameWriter blob(ByteBuffer blob) {
    int length = blob.remaining();
    number(length).reserve(length);
    blob.get(blob.position(), bytes, size, length);
    size += length;
    return this;
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
