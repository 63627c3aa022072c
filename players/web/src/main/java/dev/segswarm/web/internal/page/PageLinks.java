package dev.segswarm.web.internal.page;

import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkFactory;
import dev.segswarm.transport.internal.link.LinkListener;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.teavm.jso.typedarrays.Int8Array;

/** Links over the browser's {@code RTCPeerConnection}. */
final class PageLinks implements LinkFactory {
  private final Browser browser;

  PageLinks(Browser browser) {
    this.browser = browser;
  }

  @Override
  public Link offer(LinkListener listener) {
    return new PageLink(browser.openChannel(null, new Events(listener)));
  }

  @Override
  public Link answer(String offerSdp, LinkListener listener) {
    return new PageLink(browser.openChannel(offerSdp, new Events(listener)));
  }

  @Override
  public void useRelays(List<String> urls, String username, String password) {
    browser.useRelays(urls.toArray(new String[0]), username, password);
  }

  /** A page without WebRTC never loads the engine. */
  @Override
  public Optional<String> unsupportedReason() {
    return Optional.empty();
  }

  /** The scripts end their connections when the node closes. */
  @Override
  public void close() {}

  private static final class PageLink implements Link {
    private final Browser.Channel channel;

    PageLink(Browser.Channel channel) {
      this.channel = channel;
    }

    @Override
    public void accept(String answerSdp) {
      channel.accept(answerSdp);
    }

    @Override
    public void send(List<ByteBuffer> parts) {
      channel.send(
          parts.size() == 1
              ? Views.view(parts.get(0))
              : Int8Array.fromJavaArray(SegmentBytes.wrap(parts).toArray()));
    }

    @Override
    public long buffered() {
      return channel.buffered();
    }

    @Override
    public void close() {
      channel.close();
    }
  }

  private static final class Events implements Browser.ChannelListener {
    private final LinkListener listener;

    Events(LinkListener listener) {
      this.listener = listener;
    }

    @Override
    public void onDescription(String sdp) {
      listener.onDescription(sdp);
    }

    /** Browsers hide a peer's address from the page. */
    @Override
    public void onOpen() {
      listener.onOpen("");
    }

    @Override
    public void onMessage(Int8Array message) {
      listener.onMessage(List.of(Views.buffer(message)));
    }

    @Override
    public void onDrained() {
      listener.onDrained();
    }

    @Override
    public void onClosed(String reason) {
      listener.onClosed(reason);
    }
  }
}
