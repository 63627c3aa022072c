package dev.segswarm.trackerserver.internal;

import dev.segswarm.trackerserver.internal.access.TokenKeys;
import dev.segswarm.trackerserver.internal.board.Board;
import dev.segswarm.trackerserver.internal.cluster.ClusterMatchmaker;
import dev.segswarm.trackerserver.internal.net.Batches;
import dev.segswarm.trackerserver.internal.net.Failures;
import dev.segswarm.trackerserver.internal.net.HttpFront;
import dev.segswarm.trackerserver.internal.net.Sessions;
import dev.segswarm.trackerserver.internal.net.StatusPages;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.MessageWriter;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import dev.segswarm.trackerserver.internal.swarm.LocalMatchmaker;
import dev.segswarm.trackerserver.internal.swarm.Matchmaker;
import dev.segswarm.trackerserver.internal.swarm.MessageSender;
import dev.segswarm.trackerserver.internal.swarm.Rosters;
import dev.segswarm.trackerserver.internal.swarm.Tracker;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running tracker: builds its parts, and takes them down in order. */
public final class RunningTracker {
  private static final Logger LOG = LoggerFactory.getLogger(RunningTracker.class);
  private static final int RELOAD_POLL_MILLIS = 500;
  private static final int STOP_STEP_SECONDS = 5;

  /** Without a fixed size Linux buffers megabytes for a client that has stopped reading. */
  private static final int SEND_BUFFER_BYTES = 128 * 1024;

  private final TrackerSettings settings;
  private final EventLoopGroup group;
  private final EventLoop loop;

  /** Reads files and does the arithmetic of TLS handshakes, which would stall the loop. */
  private final ScheduledExecutorService workers;

  private final Failures failures = new Failures(this::fail);
  private final Operations operations;
  private final Tracker tracker;
  private final Sessions sessions;
  private final HttpFront front;
  private final @Nullable ClusterMatchmaker cluster;
  private final Map<String, Reloader> reloaders = new ConcurrentSkipListMap<>();
  private final AtomicBoolean stopping = new AtomicBoolean();
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable SslContext tls;
  private volatile @Nullable Channel listener;
  private volatile @Nullable Throwable fatal;

  public RunningTracker(TrackerSettings settings) {
    this.settings = settings;
    group =
        new MultiThreadIoEventLoopGroup(
            1,
            new DefaultThreadFactory("segswarm-tracker-server"),
            Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    loop = group.next();
    workers =
        Executors.newScheduledThreadPool(
            Runtime.getRuntime().availableProcessors(),
            new DefaultThreadFactory("segswarm-tracker-worker", true));
    var swarms = new Rosters(new SplittableRandom());
    var counters = new Counter.Values();
    var sender = new MessageSender(new MessageWriter(settings.announceInterval()), counters);
    var batches = new Batches(loop, settings.batchWindow(), failures);
    var redis = settings.redis();
    ClusterMatchmaker shared =
        redis == null
            ? null
            : new ClusterMatchmaker(
                redis,
                settings.peerTimeout(),
                settings.timing().probe(),
                swarms,
                sender,
                loop,
                batches,
                failures);
    cluster = shared;
    Matchmaker matchmaker = shared == null ? new LocalMatchmaker(swarms, sender) : shared;
    Board board = shared == null ? Board.NONE : shared.board();
    operations = new Operations(settings, board, counters, loop, workers);
    tracker =
        new Tracker(
            settings.limits(),
            swarms,
            sender,
            matchmaker,
            operations.reception(),
            Sessions::clockMillis);
    sessions =
        new Sessions(tracker, sender, settings.limits(), settings.timing(), batches, failures);
    var pages =
        new StatusPages(
            sessions,
            swarms,
            counters,
            shared == null ? List::of : shared::gauges,
            this::impairments);
    front =
        new HttpFront(
            sessions, pages, settings.origins(), settings.proxies(), operations::newConsoleHandler);
  }

  /** Returns the address that is being listened on. Leaves nothing running if it throws. */
  public InetSocketAddress start() throws IOException {
    try {
      loadFiles();
      if (cluster != null) {
        cluster.start();
      }
      long sweep = settings.timing().sweep().toMillis();
      loop.scheduleWithFixedDelay(failures.guard(this::sweep), sweep, sweep, TimeUnit.MILLISECONDS);
      long tick = Operations.TICK.toMillis();
      loop.scheduleWithFixedDelay(failures.guard(operations::tick), 0, tick, TimeUnit.MILLISECONDS);
      return listen();
    } catch (IOException | RuntimeException e) {
      stop();
      throw e;
    }
  }

  /** Returns once the node has stopped, whichever thread began it. */
  public void stop() {
    if (stopping.compareAndSet(false, true)) {
      try {
        sayGoodbye();
      } finally {
        workers.shutdownNow();
        group
            .shutdownGracefully(0, STOP_STEP_SECONDS, TimeUnit.SECONDS)
            .awaitUninterruptibly(STOP_STEP_SECONDS, TimeUnit.SECONDS);
        stopped.countDown();
      }
    }
    try {
      stopped.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits for the end, and returns the failure that caused it, if one did. */
  public @Nullable Throwable awaitStop() throws InterruptedException {
    stopped.await();
    return fatal;
  }

  private void sweep() {
    operations.reception().tellOfChanges();
    sessions.sweep(settings.peerTimeout());
  }

  private void loadFiles() throws IOException {
    operations.policies().load();
    Path keys = settings.operator().tokenKeys();
    if (keys != null) {
      watch(
          "token-key",
          List.of(keys),
          () -> {
            TokenKeys parsed = TokenKeys.parse(TextFile.read(keys), keys);
            loop.execute(failures.guard(() -> operations.reception().useKeys(parsed)));
          });
    }
    PemFiles pem = settings.tls();
    if (pem != null) {
      watch("tls", List.of(pem.certificateChain(), pem.privateKey()), () -> tls = pem.load());
    }
    Path allowList = settings.allowList();
    if (allowList != null) {
      watch(
          "allow-list",
          List.of(allowList),
          () -> {
            Set<Id> infoHashes = AllowList.read(allowList);
            loop.execute(failures.guard(() -> tracker.allowOnly(infoHashes::contains)));
          });
    }
  }

  private List<String> impairments() {
    List<String> lines = new ArrayList<>();
    if (cluster != null) {
      cluster.impairment().ifPresent(lines::add);
    }
    if (operations.policies().isUnsaved()) {
      lines.add("policy-file: it cannot be written, so a restart would lose the latest change");
    }
    reloaders.forEach(
        (name, reloader) -> {
          if (reloader.isFailing()) {
            lines.add(name + ": it cannot be loaded, so an earlier version is in use");
          }
        });
    return lines;
  }

  private void watch(String name, List<Path> files, Reloader.Load load) throws IOException {
    var reloader = new Reloader(files, load);
    reloaders.put(name, reloader);
    workers.scheduleWithFixedDelay(
        failures.guard(reloader::poll),
        RELOAD_POLL_MILLIS,
        RELOAD_POLL_MILLIS,
        TimeUnit.MILLISECONDS);
  }

  private InetSocketAddress listen() throws IOException {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(group)
            .channel(
                Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
            .childOption(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
            .childOption(
                ChannelOption.RECVBUF_ALLOCATOR,
                new FixedRecvByteBufAllocator(Sessions.READ_BYTES).maxMessagesPerRead(2))
            .childOption(ChannelOption.SO_SNDBUF, SEND_BUFFER_BYTES)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    SslContext context = tls;
                    if (context != null) {
                      channel.pipeline().addLast(context.newHandler(channel.alloc(), workers));
                    }
                    front.accept(channel);
                  }
                })
            .bind(settings.address())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String cause = String.valueOf(bound.cause().getMessage()).replaceFirst(".*: ", "");
      throw new BindException(
          "Cannot listen on port "
              + settings.address().getPort()
              + " of "
              + NetUtil.toAddressString(settings.address().getAddress())
              + ": "
              + cause);
    }
    listener = bound.channel();
    bound.channel().closeFuture().addListener(end -> fail(new IOException("its port was closed")));
    return (InetSocketAddress) bound.channel().localAddress();
  }

  private void sayGoodbye() {
    Channel port = listener;
    if (port != null) {
      port.close().awaitUninterruptibly(STOP_STEP_SECONDS, TimeUnit.SECONDS);
    }
    if (cluster != null) {
      loop.execute(failures.guard(operations::publishAudience));
      cluster.stop();
    }
    var closing = loop.submit(sessions::closeAll);
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(STOP_STEP_SECONDS);
    if (closing.awaitUninterruptibly(STOP_STEP_SECONDS, TimeUnit.SECONDS) && closing.isSuccess()) {
      for (Channel channel : closing.getNow()) {
        channel
            .closeFuture()
            .awaitUninterruptibly(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      }
    }
  }

  /** State may be half updated after such a failure, and a supervisor can start a fresh node. */
  private void fail(Throwable cause) {
    if (!stopping.get() && fatal == null) {
      fatal = cause;
      LOG.error("The tracker must stop: {}", cause.toString(), cause);
      new Thread(this::stop, "segswarm-tracker-stop").start();
    }
  }
}
