package dev.segswarm.trackerserver.internal.cluster;

import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.EventLoopGroupProvider;
import io.lettuce.core.resource.NettyCustomizer;
import io.lettuce.core.resource.Transports;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.util.concurrent.EventExecutorGroup;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.ImmediateEventExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Lends Lettuce the node's own event loop, so that no command or reply crosses threads, and a
 * batch's commands leave in one write.
 */
record SharedLoop(EventLoop loop) implements EventLoopGroupProvider, NettyCustomizer {
  private static final int COMMANDS_PER_WRITE = 256;

  ClientResources resources() {
    var resources = ClientResources.builder().computationThreadPoolSize(2).nettyCustomizer(this);
    Class<?> ours = Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class;
    // An application's class path can lead Lettuce to a transport that this loop does not run.
    return Transports.socketChannelClass() == ours
        ? resources.eventLoopGroupProvider(this).build()
        : resources.ioThreadPoolSize(2).build();
  }

  @Override
  public void afterChannelInitialized(Channel channel) {
    channel.pipeline().addFirst(new FlushConsolidationHandler(COMMANDS_PER_WRITE, true));
  }

  /** Lettuce names a class for each transport, but uses the result as a plain group. */
  @Override
  @SuppressWarnings("unchecked")
  public <T extends EventLoopGroup> T allocate(Class<T> type) {
    return (T) loop.parent();
  }

  @Override
  public int threadPoolSize() {
    return 1;
  }

  @Override
  public Future<Boolean> release(EventExecutorGroup group, long quiet, long limit, TimeUnit unit) {
    return shutdown(quiet, limit, unit);
  }

  @Override
  public Future<Boolean> shutdown(long quiet, long limit, TimeUnit unit) {
    return ImmediateEventExecutor.INSTANCE.newSucceededFuture(true);
  }
}
