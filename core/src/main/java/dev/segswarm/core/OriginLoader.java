package dev.segswarm.core;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Makes the requests to the origin, in place of segswarm's own HTTP client.
 *
 * <pre>{@code
 * OriginLoader bucket = request -> {
 *   InputStream file = objects.open(request.url());
 *   return OriginLoader.Response.of(200, Map.of(), file);
 * };
 * }</pre>
 *
 * <p>A loader makes one exchange and no more. Redirects, cookies, gzip, retries, time-outs, limits
 * and the rule on private addresses stay with segswarm, which also copes if {@code Range} is
 * ignored.
 */
@FunctionalInterface
public interface OriginLoader {
  /**
   * Sends a GET and waits for the head of its response. Each request has a thread of its own, which
   * is interrupted if the request is no longer wanted.
   *
   * @throws IOException if there is no response, which counts as a failure that may pass. A {@link
   *     LoadException} is reported as it is.
   */
  Response load(Request request) throws IOException, InterruptedException;

  /** What to ask for. Later releases may add methods. */
  interface Request {
    /** An http or https URL as a browser would send it, without user and password. */
    String url();

    /** Every header to send but {@code Host}, unless that was given. Names match in any case. */
    Map<String, List<String>> headers();

    /** What the request is for. */
    RequestKind kind();

    /**
     * For clients that an interrupt does not stop: runs an action, on another thread, if the
     * request is given up before its response has been closed.
     */
    void onCancel(Runnable action);
  }

  /** An answer with any status. */
  final class Response {
    private final int status;
    private final Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final InputStream body;

    private Response(int status, Map<String, List<String>> given, InputStream body) {
      if (status < 100 || status > 999) {
        throw new IllegalArgumentException("an HTTP status has three digits, unlike " + status);
      }
      this.status = status;
      this.body = Objects.requireNonNull(body, "body");
      given.forEach((name, values) -> headers.merge(name, List.copyOf(values), Response::join));
    }

    /**
     * A response whose body is read as it arrives, and then closed.
     *
     * @param headers those that describe this body: leave out {@code Content-Encoding} and {@code
     *     Content-Length} if the client has decoded it
     */
    public static Response of(int status, Map<String, List<String>> headers, InputStream body) {
      return new Response(status, headers, body);
    }

    /** The HTTP status. */
    public int status() {
      return status;
    }

    /** The headers. Names match in any case. */
    public Map<String, List<String>> headers() {
      return Collections.unmodifiableMap(headers);
    }

    /** The body, which can be read once. */
    public InputStream body() {
      return body;
    }

    private static List<String> join(List<String> first, List<String> second) {
      return Stream.concat(first.stream(), second.stream()).toList();
    }
  }
}
