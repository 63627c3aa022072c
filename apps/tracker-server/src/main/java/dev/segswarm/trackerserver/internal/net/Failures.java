package dev.segswarm.trackerserver.internal.net;

import io.netty.channel.Channel;
import io.netty.handler.codec.DecoderException;
import java.io.IOException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells a client's fault from the node's, and either from one that the node cannot survive. */
public record Failures(Consumer<Throwable> onFatal) {
  private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

  /** Wraps a task for the event loop, which would otherwise swallow what it throws. */
  public Runnable guard(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        onFatal.accept(e);
      }
    };
  }

  void onChannelFailure(Channel channel, Throwable failure) {
    if (failure instanceof DecoderException
        && failure.getCause() instanceof RuntimeException cause) {
      // A decoder wraps whatever the tracker throws while it handles a message.
      onChannelFailure(channel, cause);
    } else if (failure instanceof Error) {
      onFatal.accept(failure);
    } else if (failure instanceof IOException || failure instanceof DecoderException) {
      LOG.debug("Lost {}: {}", channel.remoteAddress(), failure.toString());
    } else {
      LOG.warn("Closed a connection after an unexpected failure", failure);
    }
    channel.close();
  }
}
