package dev.segswarm.gateway.internal.http;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** Listens on one port, and offers each request to its routes in turn. */
public final class HttpServer implements AutoCloseable {
  /** A browser opens six connections to a host, so this is room for dozens of players. */
  public static final int DEFAULT_MAX_CONNECTIONS = 256;

  /** The one path that is served under any host name. */
  public static final String HEALTH = "/health";

  static final int MAX_REQUEST_LINE = 16 << 10;
  static final int MAX_HEADER_BYTES = 32 << 10;

  private final List<Route> routes;
  private final OwnNames names;
  private final OpenConnections connections;
  private final EventLoopGroup thread;
  private final InetSocketAddress address;

  /**
   * Starts to listen.
   *
   * @param hostNames names that requests may carry in {@code Host}, beside the server's addresses
   * @throws IOException if the port cannot be opened, with a message that names it
   */
  public HttpServer(
      InetSocketAddress at, Collection<String> hostNames, int maxConnections, List<Route> routes)
      throws IOException {
    this(at, hostNames, ServerLimits.of(maxConnections), routes);
  }

  HttpServer(
      InetSocketAddress at, Collection<String> hostNames, ServerLimits limits, List<Route> routes)
      throws IOException {
    if (at.isUnresolved()) {
      routes.forEach(Route::close);
      throw new IOException("cannot listen on " + at.getHostString() + ": no such host");
    }
    List<String> own = new ArrayList<>(hostNames);
    own.add(at.getHostString());
    this.names = new OwnNames(own);
    this.routes = new CopyOnWriteArrayList<>(routes);
    connections = new OpenConnections(limits);
    thread =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("segswarm-gateway"), NioIoHandler.newFactory());
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel channel) {
                    accept(channel);
                  }
                })
            .bind(at)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      throw new IOException(
          "cannot listen on %s port %d: %s"
              .formatted(at.getHostString(), at.getPort(), bound.cause().getMessage()),
          bound.cause());
    }
    address = (InetSocketAddress) bound.channel().localAddress();
    long sweep = limits.stall().toNanos() / 10;
    thread.scheduleWithFixedDelay(connections::sweep, sweep, sweep, TimeUnit.NANOSECONDS);
  }

  /** Adds a route, after those that are there. */
  public void add(Route route) {
    routes.add(route);
  }

  /** The server's root, as a program on this machine reaches it. */
  public URI uri() {
    InetAddress host = address.getAddress();
    InetAddress reachable = host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host;
    String name = NetUtil.toAddressString(reachable);
    return URI.create("http://" + NetUtil.toSocketAddressString(name, address.getPort()) + "/");
  }

  /** Closes the port and all connections, and ends the thread. */
  @Override
  public void close() {
    stop(thread);
    routes.forEach(Route::close);
  }

  private static void stop(EventLoopGroup thread) {
    var stopped = thread.shutdownGracefully(0, 2, TimeUnit.SECONDS);
    if (!thread.next().inEventLoop()) {
      stopped.awaitUninterruptibly();
    }
  }

  private void accept(Channel channel) {

    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_REQUEST_LINE)
            .setMaxHeaderSize(MAX_HEADER_BYTES);

    channel
        .pipeline()
        .addLast(
            new HttpRequestDecoder(limits),
            new HttpResponseEncoder(),
            new ClientConnection(channel, names, this::dispatch, connections));
  }

  private static boolean offer(Exchange exchange, Route route) {
    if (exchange.isPreflight()) {
      return route.takePreflight(exchange);
    }
    return exchange.isPost() ? route.takePost(exchange) : route.take(exchange);
  }

  private boolean dispatch(Exchange exchange) {
    for (Route route : routes) {
      if (offer(exchange, route)) {
        return true;
      }
    }
    return false;
  }
}
