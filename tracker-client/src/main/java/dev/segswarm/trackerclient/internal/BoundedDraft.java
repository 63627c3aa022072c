package dev.segswarm.trackerclient.internal;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.java_websocket.WebSocketImpl;
import org.java_websocket.drafts.Draft;
import org.java_websocket.drafts.Draft_6455;
import org.java_websocket.exceptions.InvalidDataException;
import org.java_websocket.exceptions.InvalidHandshakeException;
import org.java_websocket.exceptions.LimitExceededException;
import org.java_websocket.framing.DataFrame;
import org.java_websocket.framing.Framedata;
import org.java_websocket.handshake.Handshakedata;

/**
 * RFC 6455 with two limits that the library lacks: it buffers a handshake of any length, and checks
 * a fragmented message's size only at the first and last fragment.
 */
final class BoundedDraft extends Draft_6455 {
  static final int MAX_MESSAGE_BYTES = 256 * 1024;
  private static final int MAX_HANDSHAKE_BYTES = 32 * 1024;

  /** Charged for each fragment, so that empty ones cannot pile up either. */
  private static final int FRAGMENT_COST = 16;

  private final Consumer<String> onViolation;
  private long fragmentBytes;

  BoundedDraft(Consumer<String> onViolation) {
    super(List.of(), MAX_MESSAGE_BYTES);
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

  @Override
  public List<Framedata> translateFrame(ByteBuffer bytes) throws InvalidDataException {
    try {
      return super.translateFrame(bytes);
    } catch (LimitExceededException e) {
      throw tooLarge();
    }
  }

  @Override
  public void processFrame(WebSocketImpl socket, Framedata frame) throws InvalidDataException {
    if (frame instanceof DataFrame) {
      fragmentBytes += frame.getPayloadData().remaining() + (frame.isFin() ? 0 : FRAGMENT_COST);
      if (fragmentBytes > MAX_MESSAGE_BYTES) {
        throw tooLarge();
      }
      if (frame.isFin()) {
        fragmentBytes = 0;
      }
    }
    super.processFrame(socket, frame);
  }

  private LimitExceededException tooLarge() {
    onViolation.accept("it sent a message over the limit of " + MAX_MESSAGE_BYTES + " bytes");
    return new LimitExceededException(MAX_MESSAGE_BYTES);
  }
}
