package dev.segswarm.trackerclient.internal;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.java_websocket.drafts.Draft;
import org.java_websocket.drafts.Draft_6455;
import org.java_websocket.enums.Opcode;
import org.java_websocket.exceptions.InvalidDataException;
import org.java_websocket.exceptions.InvalidFrameException;
import org.java_websocket.exceptions.InvalidHandshakeException;
import org.java_websocket.exceptions.LimitExceededException;
import org.java_websocket.framing.Framedata;
import org.java_websocket.framing.FramedataImpl1;
import org.java_websocket.handshake.Handshakedata;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * RFC 6455 in bounded memory. The library would buffer a handshake of any length, and end the
 * connection at a message that is too long or not UTF-8. Trackers relay what any peer sends, so
 * this reads the frames itself, and passes over such a message.
 */
final class BoundedDraft extends Draft_6455 {
  static final int MAX_MESSAGE_BYTES = 256 * 1024;

  /** More than bittorrent-tracker takes from a peer, so the tracker itself is at fault. */
  static final int MAX_SKIPPED_BYTES = 1 << 30;

  private static final Logger LOG = LoggerFactory.getLogger(BoundedDraft.class);
  private static final int MAX_HANDSHAKE_BYTES = 32 * 1024;
  private static final int MAX_CONTROL_BYTES = 125;
  private static final int FINAL = 0x80;
  private static final Map<Integer, Opcode> CONTROLS =
      Map.of(8, Opcode.CLOSING, 9, Opcode.PING, 10, Opcode.PONG);

  private final Consumer<String> onViolation;

  /** The header of the frame that is being read. A server's frames have no mask. */
  private final ByteBuffer header = ByteBuffer.allocate(10);

  private final ByteArrayOutputStream control = new ByteArrayOutputStream();
  private ByteArrayOutputStream message = new ByteArrayOutputStream();
  private long messageBytes;
  private boolean fragmented;

  /** What is still to come of the frame's payload, or -1 within its header. */
  private long unread = -1;

  BoundedDraft(Consumer<String> onViolation) {
    this.onViolation = onViolation;
  }

  @Override
  public Draft copyInstance() {
    return new BoundedDraft(onViolation);
  }

  @Override
  public Handshakedata translateHandshake(ByteBuffer bytes) throws InvalidHandshakeException {
    if (bytes.remaining() > MAX_HANDSHAKE_BYTES) {
      throw new InvalidHandshakeException(
          "its handshake is over the limit of " + MAX_HANDSHAKE_BYTES + " bytes");
    }
    return super.translateHandshake(bytes);
  }

  /** Gives control frames as they are, and each whole message as one binary frame. */
  @Override
  public List<Framedata> translateFrame(ByteBuffer bytes) throws InvalidDataException {
    List<Framedata> frames = new ArrayList<>();
    while (bytes.hasRemaining()) {
      if (unread < 0) {
        readHeader(bytes.get());
      } else {
        readPayload(bytes);
      }
      if (unread == 0) {
        endFrame(frames);
      }
    }
    return frames;
  }

  private void readHeader(byte next) throws InvalidDataException {
    int have = header.put(next).position();
    int length = header.get(1) & 0x7F;
    if (have < 2 || have < (length == 127 ? 10 : length == 126 ? 4 : 2)) {
      return;
    }
    unread = length == 127 ? header.getLong(2) : length == 126 ? header.getChar(2) : length;
    boolean inPlace =
        CONTROLS.containsKey(opcode())
            ? isFinal() && unread <= MAX_CONTROL_BYTES
            : opcode() <= 2 && fragmented == (opcode() == 0);
    if (!inPlace || unread < 0 || header.get(1) < 0) {
      onViolation.accept("it sent a malformed frame");
      throw new InvalidFrameException();
    }
    if (unread >= MAX_SKIPPED_BYTES - messageBytes) {
      onViolation.accept("it sent a message over the limit of " + MAX_SKIPPED_BYTES + " bytes");
      throw new LimitExceededException(MAX_SKIPPED_BYTES);
    }
    messageBytes += CONTROLS.containsKey(opcode()) ? 0 : unread;
  }

  private void readPayload(ByteBuffer bytes) {
    byte[] piece = new byte[(int) Math.min(unread, bytes.remaining())];
    bytes.get(piece);
    unread -= piece.length;
    if (CONTROLS.containsKey(opcode())) {
      control.writeBytes(piece);
    } else if (messageBytes <= MAX_MESSAGE_BYTES) {
      message.writeBytes(piece);
    }
  }

  private void endFrame(List<Framedata> frames) {
    Opcode kind = CONTROLS.get(opcode());
    fragmented = kind == null ? !isFinal() : fragmented;
    if (kind != null) {
      frames.add(frame(kind, control));
      control.reset();
    } else if (!fragmented) {
      if (messageBytes <= MAX_MESSAGE_BYTES) {
        frames.add(frame(Opcode.BINARY, message));
      } else {
        LOG.debug("Passed over a tracker's message of {} bytes", messageBytes);
      }
      message = new ByteArrayOutputStream();
      messageBytes = 0;
    }
    header.clear();
    unread = -1;
  }

  /** With the reserved bits, so that a frame that uses one is of no known kind. */
  private int opcode() {
    return header.get(0) & 0x7F;
  }

  private boolean isFinal() {
    return (header.get(0) & FINAL) != 0;
  }

  private static Framedata frame(Opcode kind, ByteArrayOutputStream payload) {
    FramedataImpl1 frame = FramedataImpl1.get(kind);
    frame.setPayload(ByteBuffer.wrap(payload.toByteArray()));
    return frame;
  }
}
