package dev.segswarm.trackerserver.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Answers one request: with the page, which holds no figures, or behind the token with the API. */
public final class ConsoleHandler extends SimpleChannelInboundHandler<FullHttpRequest> {
  private static final Map<String, String> TYPES =
      Map.of(
          "index.html", "text/html",
          "console.css", "text/css",
          "console.js", "text/javascript",
          "figures.js", "text/javascript",
          "chart.js", "text/javascript",
          "policy.js", "text/javascript",
          "grafana.json", "application/json");

  /** Stream names come from strangers, so the page may run nothing but its own files. */
  private static final String CONTENT_POLICY =
      "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none';"
          + " frame-ancestors 'none'";

  private final @Nullable String token;
  private final ConsoleApi api;

  /**
   * @param token null if the tracker has no console
   */
  public ConsoleHandler(@Nullable String token, ConsoleApi api) {
    this.token = token;
    this.api = api;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    Consumer<ConsoleReply> send = reply -> send(context, reply);
    try {
      var url = new QueryStringDecoder(request.uri());
      String file =
          url.path().equals("/console/") ? "index.html" : url.path().replace("/console/", "");
      if (token == null) {
        String reason = "this tracker was started without --console-token";
        send.accept(ConsoleReply.error(HttpResponseStatus.NOT_FOUND, reason));
      } else if (url.path().equals("/console")) {
        send.accept(new ConsoleReply(HttpResponseStatus.FOUND, "text/plain", "console/"));
      } else if (TYPES.containsKey(file)) {
        send.accept(
            new ConsoleReply(
                HttpResponseStatus.OK, TYPES.get(file) + "; charset=utf-8", read(file)));
      } else if (!isAuthorized(request.headers().get("Authorization", ""))) {
        String reason = "send the console's token as Authorization: Bearer TOKEN";
        send.accept(ConsoleReply.error(HttpResponseStatus.UNAUTHORIZED, reason));
      } else {
        api.answer(request.method().name(), url, ByteBufUtil.getBytes(request.content()), send);
      }
    } catch (IllegalArgumentException e) {
      send.accept(
          ConsoleReply.error(HttpResponseStatus.BAD_REQUEST, String.valueOf(e.getMessage())));
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(ConsoleHandler.class).debug("A request to the console failed", cause);
    context.close();
  }

  private boolean isAuthorized(String header) {
    String scheme = "Bearer ";
    return header.regionMatches(true, 0, scheme, 0, scheme.length())
        && MessageDigest.isEqual(
            header.substring(scheme.length()).strip().getBytes(UTF_8),
            Objects.requireNonNull(token).getBytes(UTF_8));
  }

  private static String read(String file) {
    try (InputStream in = ConsoleHandler.class.getResourceAsStream(file)) {
      return new String(Objects.requireNonNull(in, file).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void send(ChannelHandlerContext context, ConsoleReply reply) {
    var body = Unpooled.wrappedBuffer(reply.body().getBytes(UTF_8));
    var response = new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, reply.status(), body);
    response
        .headers()
        .set("Content-Type", reply.contentType())
        .set("Content-Length", body.readableBytes())
        .set("Content-Security-Policy", CONTENT_POLICY)
        .set("X-Content-Type-Options", "nosniff")
        .set("Cache-Control", "no-store")
        .set("Connection", "close");
    if (reply.status().equals(HttpResponseStatus.FOUND)) {
      response.headers().set("Location", reply.body());
    } else if (reply.status().equals(HttpResponseStatus.UNAUTHORIZED)) {
      response.headers().set("WWW-Authenticate", "Bearer");
    }
    context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
  }
}
