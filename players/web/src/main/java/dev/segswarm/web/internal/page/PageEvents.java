package dev.segswarm.web.internal.page;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.player.internal.SessionListener;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;

/** Passes the loader's events on to the page, if it listens to them. */
final class PageEvents implements SessionListener {
  private final Browser browser;

  PageEvents(Browser browser) {
    this.browser = browser;
  }

  @Override
  public void onLoaderEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.PieceBytesDownloaded piece) {
      String method = piece.method().name().toLowerCase(Locale.ROOT);
      emit(
          "pieceBytesDownloaded",
          piece.peerId(),
          json -> json.field("method", method).field("bytes", piece.bytes()));
    } else if (event instanceof LoaderEvent.PieceBytesUploaded piece) {
      emit(
          "pieceBytesUploaded",
          Optional.of(piece.peerId()),
          json -> json.field("method", "p2p").field("bytes", piece.bytes()));
    } else if (event instanceof LoaderEvent.SegmentLoaded loaded) {
      emit(
          "segmentLoaded",
          loaded.peerId(),
          json -> json.field("url", loaded.segment().url()).field("bytes", loaded.data().size()));
    } else if (event instanceof LoaderEvent.SegmentError error) {
      emit(
          "segmentError",
          error.peerId(),
          json ->
              json.field("url", error.segment().url())
                  .field("code", error.error().code().name())
                  .field("message", String.valueOf(error.error().getMessage()))
                  .field("willRetry", error.error().willRetry()));
    } else if (event instanceof LoaderEvent.SegmentAbort abort) {
      emit("segmentAbort", Optional.empty(), json -> json.field("url", abort.segment().url()));
    } else if (event instanceof LoaderEvent.PeerConnect peer) {
      emit("peerConnect", Optional.of(peer.id()), json -> {});
    } else if (event instanceof LoaderEvent.PeerClose peer) {
      emit("peerClose", Optional.of(peer.peerId()), json -> {});
    }
  }

  private void emit(String name, Optional<String> peerId, Consumer<JsonWriter> fields) {
    if (browser.listensTo(name)) {
      JsonWriter json = JsonWriter.unicode().beginObject();
      peerId.ifPresent(id -> json.field("peerId", id));
      fields.accept(json);
      browser.emit(name, json.endObject().toString());
    }
  }
}
