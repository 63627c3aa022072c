package dev.segswarm.transport.internal.link;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls a link's listener from whichever thread has news, one call at a time, and keeps the order
 * that {@link LinkListener} promises.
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

  /** A message can overtake the news that its channel is open. */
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

  /** Ends all calls without a last one, and without waiting for one that is under way. */
  void silence() {
    listener = null;
  }
}
