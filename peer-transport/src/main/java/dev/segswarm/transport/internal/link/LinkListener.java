package dev.segswarm.transport.internal.link;

import java.nio.ByteBuffer;
import java.util.List;

/** Hears what happens on one link. */
public interface LinkListener {
  /** Our offer or answer, with the candidates gathered in two seconds at most. Comes once. */
  void onDescription(String sdp);

  /**
   * Messages can flow. Comes before the first message.
   *
   * @param remoteAddress the peer's address and port, or empty if it is hidden
   */
  void onOpen(String remoteAddress);

  /** One message, in one or more parts. The buffers are the listener's to keep. */
  void onMessage(List<ByteBuffer> parts);

  /** What is buffered was above {@link Link#LOW_WATER} and no longer is. */
  void onDrained();

  /** The link failed or the peer left. Nothing follows. */
  void onClosed(String reason);
}
