package dev.segswarm.transport.internal.link;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls a link's listener from WebRTC's threads, one call at a time, and in the order that {@link
 * LinkListener} promises.
 */
final class OrderedListener {
  final RemoteAddress remoteAddress = new RemoteAddress();

  private volatile @Nullable LinkListener listener;
  private volatile boolean open;

  OrderedListener(LinkListener listener) {
    this.listener = listener;
  }

  boolean isOpen() {
    return open && !hasEnded();
  }

  boolean hasEnded() {
    return listener == null;
  }

  synchronized void description(String sdp) {
    LinkListener target = listener;
    if (target != null) {
      target.onDescription(sdp);
    }
  }

  synchronized void open() {
    LinkListener target = listener;
    if (target != null && !open) {
      open = true;
      target.onOpen(remoteAddress.text());
    }
  }

  /** WebRTC may deliver a message before it reports that the channel is open. */
  synchronized void message(ByteBuffer bytes) {
    open();
    LinkListener target = listener;
    if (target != null) {
      target.onMessage(List.of(bytes));
    }
  }

  synchronized void drained() {
    LinkListener target = listener;
    if (target != null) {
      target.onDrained();
    }
  }

  synchronized void closed(String reason) {
    LinkListener target = listener;
    listener = null;
    if (target != null) {
      target.onClosed(reason);
    }
  }

  /**
   * Stops calling the listener. It is not told of the end, and a call in progress is not waited
   * for.
   */
  void silence() {
    listener = null;
  }
}
