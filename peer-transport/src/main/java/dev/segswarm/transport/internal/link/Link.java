package dev.segswarm.transport.internal.link;

import java.nio.ByteBuffer;
import java.util.List;

/** One data channel, from the offer to its end. */
public interface Link {
  /** {@link LinkListener#onDrained} fires when {@link #buffered} falls to this many bytes. */
  int LOW_WATER = 256 * 1024;

  /** Completes an offer with the other peer's answer. Bad SDP closes the link. */
  void accept(String answerSdp);

  /** Sends the parts as one message, and takes them over. Ignored unless the link is open. */
  void send(List<ByteBuffer> parts);

  /** Bytes given to {@link #send} that have not left yet. The caller keeps this bounded. */
  long buffered();

  /** Ends the link. The listener need not be told. Closing twice does no harm. */
  void close();
}
