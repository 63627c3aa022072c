package dev.segswarm.gateway.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.player.internal.QueryStrings;
import dev.segswarm.storage.SegmentBytes;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.Date;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response. The response is either {@link #reply} or {@link #fail}, or else
 * {@link #begin}, any number of {@link #write}s, and {@link #end}. One thread at a time may give
 * it.
 */
public final class Exchange {
  private final Channel channel;
  private final HttpRequest request;
  private final Runnable onEnd;
  private final HttpResponse response =
      new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
  private boolean keepAlive;
  private boolean begun;
  private boolean exposing;

  // The rest belongs to the I/O thread.
  private final OpenConnections connections;
  private final UnsentBody unsent;
  private int pendingWrites;
  private long progressAt;
  private boolean ending;
  private boolean over;
  private boolean abandoned;
  private boolean pumping;
  private @Nullable Runnable onAbandon;
  private @Nullable Runnable onDrain;

  Exchange(
      Channel channel,
      HttpRequest request,
      boolean keepAlive,
      OpenConnections connections,
      Runnable onEnd) {
    this.channel = channel;
    this.request = request;
    this.keepAlive = keepAlive;
    this.onEnd = onEnd;
    this.connections = connections;
    unsent = connections.newBody();
  }

  /** The path as it was sent, not decoded. */
  public String path() {
    int mark = request.uri().indexOf('?');
    return mark < 0 ? request.uri() : request.uri().substring(0, mark);
  }

  /** The query as it was sent, without the question mark. */
  public String query() {
    int mark = request.uri().indexOf('?');
    return mark < 0 ? "" : request.uri().substring(mark + 1);
  }

  /** The first query parameter of that name, decoded; as it was sent if it cannot be decoded. */
  public @Nullable String parameter(String name) {
    return QueryStrings.parameter(target(), name);
  }

  /** The path and the query, as they were sent. */
  public String target() {
    return request.uri();
  }

  /** The first value of each request header, by its name in lower case. */
  public Map<String, String> headers() {
    Map<String, String> headers = new HashMap<>();
    request
        .headers()
        .forEach(h -> headers.putIfAbsent(h.getKey().toLowerCase(Locale.ROOT), h.getValue()));
    return headers;
  }

  /** A request header. */
  public @Nullable String header(String name) {
    return request.headers().get(name);
  }

  /**
   * The scheme, host and port under which the client reached this server. Its host is one of ours.
   */
  public String ownOrigin() {
    return ("https".equals(header("x-forwarded-proto")) ? "https://" : "http://") + host();
  }

  /**
   * The URL under which the client says that it sees this server's root, without the last slash.
   */
  public String ownRoot() {
    return PublicAddress.rootOf(request.headers(), host());
  }

  private String host() {
    String host = header("host");
    return host != null
        ? host
        : NetUtil.toSocketAddressString((InetSocketAddress) channel.localAddress());
  }

  /** Whether the client wants no body. Whatever is written is then dropped. */
  public boolean isHead() {
    return request.method().equals(HttpMethod.HEAD);
  }

  /** Whether a browser asks if a page may send the request. */
  public boolean isPreflight() {
    return request.method().equals(HttpMethod.OPTIONS);
  }

  boolean isPost() {
    return request.method().equals(HttpMethod.POST);
  }

  /** Sets a response header. Characters that do not belong in a header become spaces. */
  public Exchange set(String name, String value) {
    char[] text = value.toCharArray();
    for (int i = 0; i < text.length; i++) {
      text[i] = text[i] < ' ' || text[i] > '~' ? ' ' : text[i];
    }
    response.headers().set(name, new String(text).strip());
    return this;
  }

  /** Lets a page read every header. With credentials, a browser takes no wildcard for that. */
  public Exchange exposeHeaders() {
    exposing = true;
    return this;
  }

  /** Gives the whole response. The array must not change afterwards. */
  public void reply(int status, String contentType, byte[] body) {
    begin(status, contentType, body.length);
    write(SegmentBytes.wrap(body));
    end();
  }

  /** Answers with a line of plain text, or breaks the connection if the response has begun. */
  public void fail(int status, String reason) {
    if (begun) {
      onIoThread(channel::close);
    } else {
      response.headers().remove("content-range");
      set("cache-control", "no-store");
      reply(status, "text/plain; charset=utf-8", (reason + "\n").getBytes(UTF_8));
    }
  }

  /** Sends the head. The length is -1 if it is not known. */
  public void begin(int status, String contentType, long length) {
    begun = true;
    response.setStatus(HttpResponseStatus.valueOf(status));
    set("content-type", contentType);
    response.headers().set("x-content-type-options", "nosniff");
    if (!response.headers().contains("date")) {
      response.headers().set("date", DateFormatter.format(new Date()));
    }
    if (length >= 0) {
      HttpUtil.setContentLength(response, length);
    } else if (request.protocolVersion().equals(HttpVersion.HTTP_1_0)) {
      keepAlive = false;
    } else if (!isHead()) {
      HttpUtil.setTransferEncodingChunked(response, true);
    }
    if (exposing) {
      set("access-control-expose-headers", String.join(", ", response.headers().names()));
    }
    response.headers().set("connection", keepAlive ? "keep-alive" : "close");
    onIoThread(() -> channel.write(response, channel.voidPromise()));
  }

  /** Sends bytes as fast as the client takes them. */
  public void write(SegmentBytes bytes) {
    onIoThread(
        () -> {
          if (!isHead() && !over) {
            unsent.add(bytes);
          }
          pump();
          connections.shed();
        });
  }

  /** Ends the response once all is sent. */
  public void end() {
    onIoThread(
        () -> {
          ending = true;
          pump();
        });
  }

  /** Runs a task on the I/O thread once the client has taken nearly all that was written. */
  public void whenDrained(Runnable task) {
    onIoThread(
        () -> {
          onDrain = task;
          pump();
        });
  }

  /** Runs a task on the I/O thread if the client leaves before the response has ended. */
  public void whenAbandoned(Runnable task) {
    onIoThread(
        () -> {
          onAbandon = task;
          if (abandoned) {
            task.run();
          }
        });
  }

  void abandon() {
    if (abandoned) {
      return;
    }
    over = true;
    abandoned = true;
    unsent.clear();
    if (onAbandon != null) {
      onAbandon.run();
    }
  }

  /** Copies out of the shared buffers only what the socket takes, so slow clients cost little. */
  void pump() {
    if (over || pumping) {
      return;
    }
    pumping = true;
    while (!unsent.isEmpty() && channel.isWritable()) {
      send(new DefaultHttpContent(unsent.nextPiece(channel.alloc())));
    }
    pumping = false;
    if (!unsent.isEmpty() || over) {
      return;
    }
    if (ending) {
      over = true;
      send(LastHttpContent.EMPTY_LAST_CONTENT)
          .addListener(
              keepAlive
                  ? (ChannelFutureListener) sent -> onEnd.run()
                  : ChannelFutureListener.CLOSE);
    } else if (onDrain != null) {
      Runnable task = onDrain;
      onDrain = null;
      task.run();
    }
  }

  /** For how long the socket has taken none of what waits for it. */
  long stalledNanos() {
    return pendingWrites == 0 ? 0 : System.nanoTime() - progressAt;
  }

  boolean holdsBytes() {
    return !unsent.isEmpty();
  }

  private ChannelFuture send(HttpContent content) {
    progressAt = pendingWrites++ == 0 ? System.nanoTime() : progressAt;
    return channel
        .writeAndFlush(content)
        .addListener(
            sent -> {
              pendingWrites--;
              progressAt = System.nanoTime();
              if (!sent.isSuccess()) {
                channel.close();
              }
            });
  }

  private void onIoThread(Runnable task) {
    try {
      channel.eventLoop().execute(task);
    } catch (RejectedExecutionException serverClosed) {
      // The connection ended with the server, so there is nobody left to answer.
      return;
    }
  }
}
