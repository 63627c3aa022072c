package dev.segswarm.web.internal.page;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.teavm.jso.typedarrays.Int8Array;

/** The origin, through {@code fetch} and the hooks of the player whose stream a request is for. */
final class PageOrigin implements Origin {
  private final Browser browser;

  PageOrigin(Browser browser) {
    this.browser = browser;
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    JsonWriter json = JsonWriter.unicode().beginObject();
    json.field("kind", request.kind().name()).field("url", request.url());
    json.field("stream", Objects.requireNonNullElse(request.namedBy(), ""));
    ByteRange range = request.range();
    if (range != null) {
      json.field("range", range.toString());
    }
    json.field("firstByteTimeout", request.firstByteTimeout().toMillis());
    json.field("idleTimeout", request.idleTimeout().toMillis());
    json.field("maxBytes", request.maxBytes());
    Browser.Task cancel =
        browser.fetch(json.endObject().toString(), new Response(request.url(), listener));
    return () -> cancel.run();
  }

  /** The scripts end their transfers when the node closes. */
  @Override
  public void close() {}

  private static final class Response implements Browser.ResponseListener {
    private final String askedUrl;
    private final OriginListener listener;

    Response(String askedUrl, OriginListener listener) {
      this.askedUrl = askedUrl;
      this.listener = listener;
    }

    @Override
    public void onHead(
        String url, double length, double total, boolean rangeIgnored, String[] headers) {
      Map<String, String> named = new HashMap<>();
      for (int i = 0; i + 1 < headers.length; i += 2) {
        named.put(headers[i], headers[i + 1]);
      }
      listener.onResponse(
          new OriginResponse(url, (long) length, (long) total, rangeIgnored, named));
    }

    @Override
    public void onData(Int8Array bytes) {
      listener.onData(SegmentBytes.wrap(List.of(Views.buffer(bytes))));
    }

    @Override
    public void onEnd() {
      listener.onComplete();
    }

    @Override
    public void onFailure(String code, int status, String reason) {
      String message = Redaction.url(askedUrl) + " " + reason;
      for (LoadException.Code known : LoadException.Code.values()) {
        if (known.name().equals(code)) {
          listener.onFailure(new LoadException(known, askedUrl, status, message, null));
          return;
        }
      }
      throw new IllegalArgumentException(code + " is no kind of failure");
    }
  }
}
