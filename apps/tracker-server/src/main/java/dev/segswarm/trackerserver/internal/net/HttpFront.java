package dev.segswarm.trackerserver.internal.net;

import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.trackerserver.internal.swarm.Client;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a connection's one HTTP request: a WebSocket upgrade on any path, or a status page. */
public final class HttpFront {
  /** Browsers send a site's cookies along, which can be many. */
  private static final int MAX_HEADER_BYTES = 16 * 1024;

  /** Many times a policy with a key. */
  private static final int MAX_BODY_BYTES = 16 * 1024;

  private static final Pattern CONSOLE = Pattern.compile("/console([/?].*)?");

  private static final String METHODS = "GET, HEAD, OPTIONS";

  /** Fixed by RFC 6455. */
  private static final String ACCEPT_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

  private final Sessions sessions;
  private final StatusPages pages;
  private final AllowedOrigins origins;
  private final TrustedProxies proxies;
  private final Supplier<ChannelHandler> console;

  /**
   * @param console makes the handler that gets a whole request for {@code /console}
   */
  public HttpFront(
      Sessions sessions,
      StatusPages pages,
      AllowedOrigins origins,
      TrustedProxies proxies,
      Supplier<ChannelHandler> console) {
    this.console = console;
    this.sessions = sessions;
    this.pages = pages;
    this.origins = origins;
    this.proxies = proxies;
  }

  /** Takes a connection that was just accepted. */
  public void accept(Channel channel) {
    sessions.lobby().enter(channel, sessions.timing().handshake());
    var config = new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES);
    channel.pipeline().addLast(new HttpRequestDecoder(config), new Exchange());
  }

  private final class Exchange extends SimpleChannelInboundHandler<HttpObject> {
    private boolean answered;
    private boolean headOnly;
    private boolean upgraded;
    private boolean handedOver;

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
      if (!answered && message instanceof HttpRequest request) {
        answered = true;
        handedOver = isForConsole(request);
        if (handedOver) {
          context
              .pipeline()
              .addLast(
                  new HttpResponseEncoder(),
                  new HttpObjectAggregator(MAX_BODY_BYTES),
                  console.get());
        } else {
          answer(context, request);
        }
      }
      if (handedOver) {
        handedOver = !(message instanceof LastHttpContent);
        context.fireChannelRead(ReferenceCountUtil.retain(message));
      }
      if (upgraded && message instanceof LastHttpContent) {
        // As it leaves, the decoder hands any bytes after the request on to the session.
        context.pipeline().remove(this).remove(HttpRequestDecoder.class);
      }
    }

    private void answer(ChannelHandlerContext context, HttpRequest request) {
      headOnly = request.method().equals(HttpMethod.HEAD);
      // Load balancers check a server with OPTIONS, and go by the status that GET would have.
      boolean options = request.method().equals(HttpMethod.OPTIONS);
      if (request.decoderResult().isFailure()) {
        refuse(context, "400 Bad Request", "not HTTP, or over " + MAX_HEADER_BYTES + " bytes");
      } else if (!headOnly && !options && !request.method().equals(HttpMethod.GET)) {
        respond(
            context,
            "405 Method Not Allowed\r\nAllow: " + METHODS,
            StatusPages.text("only " + METHODS + " are served"));
      } else if (!options
          && request.headers().containsValue(HttpHeaderNames.UPGRADE, "websocket", true)) {
        upgrade(context, request.uri(), request.headers());
      } else if (!options && LibraryScripts.covers(Urls.withoutQuery(request.uri()))) {
        sendScript(context, request);
      } else {
        StatusPages.Page page =
            pages.at(options && request.uri().equals("*") ? "/" : request.uri().split("\\?", 2)[0]);
        if (page == null) {
          respond(context, "404 Not Found", StatusPages.text("no such page"));
        } else {
          respond(context, page.status() + (options ? "\r\nAllow: " + METHODS : ""), page);
        }
      }
    }

    private void sendScript(ChannelHandlerContext context, HttpRequest request) {
      String path = Urls.withoutQuery(request.uri());
      ByteBuf response = LibraryScripts.response(path, request.headers(), headOnly);
      if (response == null) {
        respond(context, "404 Not Found", StatusPages.text("this build has no such script"));
      } else {
        context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
      }
    }

    private void upgrade(ChannelHandlerContext context, String uri, HttpHeaders headers) {
      byte[] address =
          proxies.client(
              ((InetSocketAddress) context.channel().remoteAddress()).getAddress().getAddress(),
              headers.getAll("X-Forwarded-For"));
      String key = headers.get(HttpHeaderNames.SEC_WEBSOCKET_KEY);
      String overLimit = sessions.refusalFor(address);
      if (key == null || !"13".equals(headers.get(HttpHeaderNames.SEC_WEBSOCKET_VERSION))) {
        respond(
            context,
            "426 Upgrade Required\r\nSec-WebSocket-Version: 13",
            StatusPages.text("a key and WebSocket version 13 are required"));
      } else if (!origins.admit(headers.get(HttpHeaderNames.ORIGIN))) {
        refuse(context, "403 Forbidden", "this origin is not allowed");
      } else if (overLimit != null) {
        refuse(context, "503 Service Unavailable", overLimit);
      } else {
        Consumer<Client> onOpen;
        try {
          onOpen =
              sessions
                  .tracker()
                  .admission()
                  .checkUrl(parameter(uri, "token"), parameter(uri, "group"));
        } catch (IllegalArgumentException e) {
          refuse(context, "403 Forbidden", String.valueOf(e.getMessage()));
          return;
        }
        String response =
            "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                + ("Sec-WebSocket-Accept: " + acceptance(key) + "\r\n\r\n");
        context.writeAndFlush(Unpooled.copiedBuffer(response, StandardCharsets.US_ASCII));
        context.pipeline().addLast(sessions.admit(context.channel(), address, onOpen));
        upgraded = true;
      }
    }

    /** The reason is in the status line too, which is all that most WebSocket clients show. */
    private void refuse(ChannelHandlerContext context, String status, String reason) {
      sessions.sender().counters().add(Counter.REFUSED_CONNECTIONS);
      respond(context, status + " (" + reason + ")", StatusPages.text(reason));
    }

    private void respond(ChannelHandlerContext context, String status, StatusPages.Page page) {
      String response =
          String.join(
              "\r\n",
              "HTTP/1.1 " + status,
              "Content-Type: " + page.contentType(),
              "Content-Length: " + page.body().length(),
              "Cache-Control: no-store",
              "Connection: close",
              "",
              headOnly ? "" : page.body());
      context
          .writeAndFlush(Unpooled.copiedBuffer(response, StandardCharsets.US_ASCII))
          .addListener(ChannelFutureListener.CLOSE);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      sessions.lobby().leave(context.channel());
      context.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      sessions.failures().onChannelFailure(context.channel(), cause);
    }
  }

  private static boolean isForConsole(HttpRequest request) {
    return request.decoderResult().isSuccess()
        && !request.headers().contains(HttpHeaderNames.UPGRADE)
        && CONSOLE.matcher(request.uri()).matches();
  }

  /** Any other parameter is the client's own affair, however it is written. */
  private static @Nullable String parameter(String uri, String name) {
    for (String pair : uri.substring(uri.indexOf('?') + 1).split("&", -1)) {
      if (pair.startsWith(name + "=")) {
        return Urls.decode(pair.substring(name.length() + 1));
      }
    }
    return null;
  }

  private static String acceptance(String key) {
    try {
      byte[] text = (key + ACCEPT_SUFFIX).getBytes(StandardCharsets.ISO_8859_1);
      return Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-1").digest(text));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-1", e);
    }
  }
}
