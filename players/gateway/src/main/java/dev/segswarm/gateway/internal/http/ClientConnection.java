package dev.segswarm.gateway.internal.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's connection: checks each request, and has them answered one at a time, in order. */
final class ClientConnection extends ChannelInboundHandlerAdapter
    implements OpenConnections.Client {
  private static final Logger log = LoggerFactory.getLogger(ClientConnection.class);
  private static final int MAX_PIPELINED = 32;

  /** A connection over the limit lives only long enough to be told so. */
  private static final int SURPLUS_SECONDS = 2;

  private static final String METHODS = "GET, HEAD, OPTIONS";

  private final Channel channel;
  private final OwnNames names;
  private final Route route;
  private final OpenConnections connections;
  private final ArrayDeque<HttpRequest> waiting = new ArrayDeque<>();
  private @Nullable Exchange current;
  private boolean surplus;
  private long idleSince = System.nanoTime();

  ClientConnection(Channel channel, OwnNames names, Route route, OpenConnections connections) {
    this.channel = channel;
    this.names = names;
    this.route = route;
    this.connections = connections;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    surplus = !connections.admit(this);
    if (surplus) {
      context.executor().schedule(this::drop, SURPLUS_SECONDS, TimeUnit.SECONDS);
    }
  }

  @Override
  public long stalledNanos() {
    return current == null ? 0 : current.stalledNanos();
  }

  @Override
  public long idleNanos() {
    return current == null ? System.nanoTime() - idleSince : 0;
  }

  @Override
  public boolean holdsBytes() {
    return current != null && current.holdsBytes();
  }

  @Override
  public void drop() {
    waiting.clear();
    if (current != null && channel.isOpen()) {
      // A reset frees the kernel's buffers, which a plain close would keep for the client.
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
      current.abandon();
    }
    channel.close();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof HttpRequest request) {
      if (waiting.size() == MAX_PIPELINED) {
        context.close();
      } else {
        waiting.add(request);
        serveNext(context);
      }
    }
    ReferenceCountUtil.release(message);
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (current != null) {
      current.pump();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    waiting.clear();
    connections.remove(this);
    if (current != null) {
      current.abandon();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      log.warn("closing a player's connection", cause);
    }
    context.close();
  }

  private void serveNext(ChannelHandlerContext context) {
    HttpRequest request = current == null ? waiting.poll() : null;
    if (request == null) {
      return;
    }
    boolean keepAlive =
        !surplus && request.decoderResult().isSuccess() && HttpUtil.isKeepAlive(request);
    Runnable onEnd =
        () -> {
          current = null;
          idleSince = System.nanoTime();
          serveNext(context);
        };
    Exchange exchange = new Exchange(context.channel(), request, keepAlive, connections, onEnd);
    current = exchange;
    try {
      if (admit(request, exchange, (InetSocketAddress) context.channel().localAddress())
          && !route.take(exchange)) {
        exchange.fail(404, "nothing is served under this path");
      }
    } catch (RuntimeException e) {
      log.warn("a request could not be answered", e);
      exchange.fail(500, "internal error; see the log");
    }
  }

  /** Answers the request itself if no route may see it. */
  private boolean admit(HttpRequest request, Exchange exchange, InetSocketAddress local) {
    Throwable malformed = request.decoderResult().cause();
    List<String> hosts = request.headers().getAll("host");
    HttpMethod method = request.method();
    boolean options = method.equals(HttpMethod.OPTIONS);
    // Load balancers ask for this under any name, and it gives nothing away.
    boolean health = exchange.path().equals(HttpServer.HEALTH);
    if (malformed instanceof TooLongHttpLineException) {
      exchange.fail(414, "the limit for a URL is " + HttpServer.MAX_REQUEST_LINE + " bytes");
    } else if (malformed instanceof TooLongHttpHeaderException) {
      exchange.fail(431, "the limit for headers is " + HttpServer.MAX_HEADER_BYTES + " bytes");
    } else if (malformed != null) {
      exchange.fail(400, "this is not an HTTP request");
    } else if (surplus) {
      exchange
          .set("retry-after", "1")
          .fail(503, "the limit of " + connections.limit() + " connections is reached");
    } else if (!request.uri().startsWith("/") && !(options && request.uri().equals("*"))) {
      exchange.fail(403, "this server is not a forward proxy");
    } else if (hosts.size() > 1
        || (hosts.size() == 1 && !health && !names.include(hosts.get(0), local.getAddress()))) {
      exchange.fail(403, "this server does not answer under that host name; see --host-name");
    } else if (options) {
      if (!route.take(exchange)) {
        exchange.set("allow", METHODS).reply(204, "text/plain", new byte[0]);
      }
    } else if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
      if (!exchange.isPost() || !route.take(exchange)) {
        exchange.set("allow", METHODS).fail(405, "only " + METHODS + " are served");
      }
    } else {
      return true;
    }
    return false;
  }
}
