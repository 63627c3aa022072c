package dev.segswarm.trackerserver.internal.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves the browser library, from the jar of {@code segswarm-web}. Any thread may use it. */
final class LibraryScripts {
  private static final String FOLDER = "dev/segswarm/web/scripts";
  private static final Pattern PATH = Pattern.compile("/segswarm(-[a-z]+-[0-9a-f]{12})?\\.js");

  /** The first script names the others, so a new release is in use after this long. */
  private static final String FIRST_CACHING = "public, max-age=300";

  /** The others have their hash in their name. */
  private static final String PART_CACHING = "public, max-age=31536000, immutable";

  /** Each encoding, best first, and what the build adds to the name of a file in it. */
  private static final List<Map.Entry<String, String>> ENCODINGS =
      List.of(Map.entry("br", ".br"), Map.entry("gzip", ".gz"));

  private record Script(byte[] bytes, String tag) {}

  private static final Map<String, Script> READ = new ConcurrentHashMap<>();

  private LibraryScripts() {}

  static boolean covers(String path) {
    return PATH.matcher(path).matches();
  }

  /** The whole response, or null if this build has no such script. */
  static @Nullable ByteBuf response(String path, HttpHeaders request, boolean headOnly) {
    Map.Entry<String, String> encoding =
        ENCODINGS.stream()
            .filter(each -> accepts(request, each.getKey()))
            .findFirst()
            .orElse(Map.entry("", ""));
    Script script = READ.computeIfAbsent(path + encoding.getValue(), LibraryScripts::read);
    if (script == null) {
      return null;
    }
    boolean known = request.get(HttpHeaderNames.IF_NONE_MATCH, "").contains(script.tag);
    String head =
        String.join(
            "\r\n",
            known ? "HTTP/1.1 304 Not Modified" : "HTTP/1.1 200 OK",
            "Content-Type: text/javascript; charset=utf-8",
            "Content-Length: " + script.bytes.length,
            "Cache-Control: " + (path.indexOf('-') < 0 ? FIRST_CACHING : PART_CACHING),
            "ETag: " + script.tag,
            "Vary: Accept-Encoding",
            "Access-Control-Allow-Origin: *",
            "Cross-Origin-Resource-Policy: cross-origin",
            "X-Content-Type-Options: nosniff",
            "Connection: close",
            encoding.getKey().isEmpty() ? "" : "Content-Encoding: " + encoding.getKey() + "\r\n");
    return Unpooled.wrappedBuffer(
        (head + "\r\n").getBytes(StandardCharsets.US_ASCII),
        known || headOnly ? new byte[0] : script.bytes);
  }

  private static boolean accepts(HttpHeaders request, String encoding) {
    return Stream.of(request.get(HttpHeaderNames.ACCEPT_ENCODING, "").split(","))
        .map(each -> each.replace(" ", "").toLowerCase(Locale.ROOT))
        .anyMatch(each -> each.matches(encoding + "(;q=(?!0(\\.0*)?$).*)?"));
  }

  private static @Nullable Script read(String file) {
    try (InputStream in =
        LibraryScripts.class.getClassLoader().getResourceAsStream(FOLDER + file)) {
      byte[] bytes = in == null ? null : in.readAllBytes();
      return bytes == null
          ? null
          : new Script(bytes, "\"" + Integer.toHexString(Arrays.hashCode(bytes)) + "\"");
    } catch (IOException e) {
      throw new UncheckedIOException("the jar of the browser library is damaged", e);
    }
  }
}
