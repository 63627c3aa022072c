package dev.segswarm.web.internal.page;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Viewing;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.PlayerRequest;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.ResponseSink;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamResponder;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;
import org.teavm.jso.JSExport;
import org.teavm.jso.JSObject;
import org.teavm.jso.typedarrays.Int8Array;

/** One player's stream. The player reads its manifests itself, and asks here for media segments. */
public final class PageStream {
  /** Takes a response. After a failure the player asks the origin itself. */
  public interface Sink extends JSObject {
    /** The length is -1 if it is not known. */
    void onHead(double length);

    /** The bytes are shared with the cache and with uploads, so they must be copied. */
    void onData(Int8Array bytes);

    void onEnd();

    /** The code names a {@link LoadException.Code}. */
    void onFailure(String code, String reason);
  }

  private final Browser browser;
  private final StreamResponder responder;
  private final Viewing viewing;

  PageStream(Browser browser, Engine engine, Source source) {
    this.browser = browser;
    responder = new StreamResponder(engine, source, QualityLimit.NONE, new PageEvents(browser));
    viewing = responder.session().meter().takeOver();
    viewing.setKind(ViewerReport.Kind.BROWSER);
  }

  /**
   * Asks for a manifest or a media segment, and gives the way to cancel.
   *
   * @param range such as {@code 0-499}, or empty for all
   * @param bufferedMillis how long the player can go on without it
   * @param rate the speed at which it plays
   */
  @JSExport
  public Browser.Task request(
      String url, String range, double bufferedMillis, double rate, Sink sink) {
    Map<String, String> headers = range.isEmpty() ? Map.of() : Map.of("range", "bytes=" + range);
    Cancellable answer =
        responder.answer(
            new PlayerRequest(url, false, headers, Map.of()),
            Hints.inPage((long) (bufferedMillis * Nanos.MILLI), rate),
            new Response(sink));
    return answer::cancel;
  }

  /** Adds to a {@link ViewerReport.Figure} of the reports to an operator's tracker. */
  @JSExport
  public void count(String figure, double more) {
    for (ViewerReport.Figure known : ViewerReport.Figure.ALL) {
      if (known.name().equals(figure)) {
        viewing.count(known, (long) more);
      }
    }
  }

  @JSExport
  public void close() {
    responder.session().close();
  }

  private final class Response implements ResponseSink {
    private final Sink sink;
    private boolean refused;

    Response(Sink sink) {
      this.sink = sink;
    }

    @Override
    public void onHead(int status, String url, Map<String, String> headers, long length) {
      refused = status >= 400;
      if (refused) {
        sink.onFailure(LoadException.Code.HTTP_STATUS.name(), "the answer was " + status);
      } else {
        sink.onHead((double) length);
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      if (!refused) {
        data.buffers().forEach(buffer -> sink.onData(Views.view(buffer)));
      }
    }

    @Override
    public void onComplete() {
      if (!refused) {
        sink.onEnd();
      }
    }

    @Override
    public void onFailure(int status, LoadException failure) {
      sink.onFailure(failure.code().name(), String.valueOf(failure.getMessage()));
    }

    @Override
    public void onFault(RuntimeException fault) {
      sink.onFailure(LoadException.Code.ABORTED.name(), String.valueOf(fault.getMessage()));
      browser.fault(String.valueOf(fault.getMessage()));
    }
  }
}
