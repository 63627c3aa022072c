package dev.segswarm.transport.internal.link;

import dev.onvoid.webrtc.CreateSessionDescriptionObserver;
import dev.onvoid.webrtc.PeerConnectionObserver;
import dev.onvoid.webrtc.RTCDataChannel;
import dev.onvoid.webrtc.RTCDataChannelBuffer;
import dev.onvoid.webrtc.RTCDataChannelObserver;
import dev.onvoid.webrtc.RTCIceCandidate;
import dev.onvoid.webrtc.RTCIceGatheringState;
import dev.onvoid.webrtc.RTCPeerConnectionIceErrorEvent;
import dev.onvoid.webrtc.RTCPeerConnectionState;
import dev.onvoid.webrtc.RTCSessionDescription;
import dev.onvoid.webrtc.SetSessionDescriptionObserver;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes native callbacks on to a link. The native library pins a channel's observer for good, so
 * this holds nothing but the link, and lets go of that when the link ends.
 */
final class NativeEvents
    implements PeerConnectionObserver, RTCDataChannelObserver, CreateSessionDescriptionObserver {
  private volatile @Nullable WebRtcLink link;

  NativeEvents(WebRtcLink link) {
    this.link = link;
  }

  void detach() {
    link = null;
  }

  /**
   * Reports whether WebRTC accepted a description. The native error text is dropped, because it
   * quotes the description.
   */
  SetSessionDescriptionObserver whenSet(Consumer<WebRtcLink> next, String failure) {
    return new SetSessionDescriptionObserver() {
      @Override
      public void onSuccess() {
        later(next);
      }

      @Override
      public void onFailure(String error) {
        now(link -> link.fail(failure));
      }
    };
  }

  @Override
  public void onSuccess(RTCSessionDescription description) {
    later(link -> link.described(description));
  }

  @Override
  public void onFailure(String error) {
    now(link -> link.fail("WebRTC could not describe the connection"));
  }

  @Override
  public void onIceCandidate(RTCIceCandidate candidate) {
    later(link -> link.gathered(candidate.sdp));
  }

  @Override
  public void onIceCandidateError(RTCPeerConnectionIceErrorEvent event) {
    later(link -> link.serverFailed(event.getUrl(), event.getErrorCode()));
  }

  @Override
  public void onIceGatheringChange(RTCIceGatheringState state) {
    if (state == RTCIceGatheringState.COMPLETE) {
      later(WebRtcLink::gatheringComplete);
    }
  }

  @Override
  public void onConnectionChange(RTCPeerConnectionState state) {
    later(link -> link.connectionChanged(state));
  }

  @Override
  public void onSelectedCandidatePairChanged(@Nullable String address, int port, String type) {
    now(link -> link.routeChosen(address, port));
  }

  @Override
  public void onDataChannel(RTCDataChannel channel) {
    now(link -> link.channelArrived(channel));
  }

  @Override
  public void onStateChange() {
    later(WebRtcLink::channelChanged);
  }

  /**
   * Despite its name in the binding, the argument is the number of bytes sent since the last call.
   */
  @Override
  public void onBufferedAmountChange(long sentBytes) {
    now(link -> link.sent(sentBytes));
  }

  @Override
  public void onMessage(RTCDataChannelBuffer message) {
    now(link -> link.received(message.data));
  }

  private void later(Consumer<WebRtcLink> event) {
    now(link -> link.post(() -> event.accept(link)));
  }

  private void now(Consumer<WebRtcLink> event) {
    WebRtcLink target = link;
    if (target != null) {
      RtcThread.guard(() -> event.accept(target));
    }
  }
}
