package dev.segswarm.benchmarks.transfer;

import dev.onvoid.webrtc.CreateSessionDescriptionObserver;
import dev.onvoid.webrtc.PeerConnectionFactory;
import dev.onvoid.webrtc.PeerConnectionObserver;
import dev.onvoid.webrtc.RTCAnswerOptions;
import dev.onvoid.webrtc.RTCConfiguration;
import dev.onvoid.webrtc.RTCDataChannel;
import dev.onvoid.webrtc.RTCDataChannelBuffer;
import dev.onvoid.webrtc.RTCDataChannelInit;
import dev.onvoid.webrtc.RTCDataChannelObserver;
import dev.onvoid.webrtc.RTCDataChannelState;
import dev.onvoid.webrtc.RTCIceCandidate;
import dev.onvoid.webrtc.RTCIceGatheringState;
import dev.onvoid.webrtc.RTCOfferOptions;
import dev.onvoid.webrtc.RTCPeerConnection;
import dev.onvoid.webrtc.RTCSessionDescription;
import dev.onvoid.webrtc.SetSessionDescriptionObserver;
import dev.onvoid.webrtc.media.audio.AudioDeviceModule;
import dev.onvoid.webrtc.media.audio.AudioLayer;
import dev.segswarm.benchmarks.rig.Rig;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The baseline: webrtc-java and nothing else. One direct buffer is sent again and again, and the
 * receiver only counts. Like two nodes, the two ends have a factory each.
 */
final class BareChannel implements AutoCloseable {
  private static final int MESSAGE_BYTES = 65_535;
  private static final int WINDOW_BYTES = 1 << 20;

  private final End sender = new End();
  private final End receiver = new End();

  BareChannel() throws Exception {
    RTCSessionDescription offer =
        sender.describe(made -> sender.connection.createOffer(new RTCOfferOptions(), made));
    receiver.connection.setRemoteDescription(offer, receiver);
    RTCSessionDescription answer =
        receiver.describe(made -> receiver.connection.createAnswer(new RTCAnswerOptions(), made));
    sender.connection.setRemoteDescription(answer, sender);
    Rig.await(
        "the bare channel", Duration.ofSeconds(30), () -> sender.isOpen() && receiver.isOpen());
  }

  /** Moves about so many bytes, and gives the rate in bytes per second. */
  double measure(int bytes) throws Exception {
    ByteBuffer message = ByteBuffer.allocateDirect(MESSAGE_BYTES);
    int count = bytes / MESSAGE_BYTES;
    long start = System.nanoTime();
    for (int i = 0; i < count; i++) {
      take(sender.room, MESSAGE_BYTES);
      sender.channel.sendAsync(new RTCDataChannelBuffer(message, true));
    }
    take(receiver.arrived, count);
    return 1e9 * count * MESSAGE_BYTES / (System.nanoTime() - start);
  }

  /**
   * Likewise, but each segment is sent only when the receiver, who has the one before, asks for it.
   */
  double measureInTurns(int segments, int segmentBytes) throws Exception {
    ByteBuffer message = ByteBuffer.allocateDirect(MESSAGE_BYTES);
    ByteBuffer request = ByteBuffer.allocateDirect(1);
    int count = segmentBytes / MESSAGE_BYTES;
    long start = System.nanoTime();
    for (int segment = 0; segment < segments; segment++) {
      receiver.channel.sendAsync(new RTCDataChannelBuffer(request, true));
      take(sender.arrived, 1);
      for (int i = 0; i < count; i++) {
        take(sender.room, MESSAGE_BYTES);
        sender.channel.sendAsync(new RTCDataChannelBuffer(message, true));
      }
      take(receiver.arrived, count);
    }
    return 1e9 * segments * count * MESSAGE_BYTES / (System.nanoTime() - start);
  }

  @Override
  public void close() {
    sender.close();
    receiver.close();
  }

  private static void take(Semaphore permits, int count) throws InterruptedException {
    if (!permits.tryAcquire(count, 60, TimeUnit.SECONDS)) {
      throw new IllegalStateException("the bare channel is stuck");
    }
  }

  private static final class End
      implements PeerConnectionObserver,
          RTCDataChannelObserver,
          CreateSessionDescriptionObserver,
          SetSessionDescriptionObserver {
    final Semaphore room = new Semaphore(WINDOW_BYTES);
    final Semaphore arrived = new Semaphore(0);
    final CompletableFuture<RTCSessionDescription> made = new CompletableFuture<>();
    final CompletableFuture<Boolean> gathered = new CompletableFuture<>();
    final AudioDeviceModule audio = new AudioDeviceModule(AudioLayer.kDummyAudio);
    final PeerConnectionFactory factory = new PeerConnectionFactory(audio);
    final RTCPeerConnection connection = factory.createPeerConnection(new RTCConfiguration(), this);
    final RTCDataChannel channel;

    End() {
      RTCDataChannelInit agreed = new RTCDataChannelInit();
      agreed.negotiated = true;
      agreed.id = 0;
      channel = connection.createDataChannel("bare", agreed);
      channel.registerObserver(this);
    }

    RTCSessionDescription describe(Consumer<CreateSessionDescriptionObserver> create)
        throws Exception {
      create.accept(this);
      connection.setLocalDescription(made.get(30, TimeUnit.SECONDS), this);
      gathered.get(30, TimeUnit.SECONDS);
      return connection.getLocalDescription();
    }

    boolean isOpen() {
      return channel.getState() == RTCDataChannelState.OPEN;
    }

    void close() {
      channel.unregisterObserver();
      connection.close();
      factory.dispose();
    }

    @Override
    public void onSuccess(RTCSessionDescription description) {
      made.complete(description);
    }

    @Override
    public void onSuccess() {}

    @Override
    public void onFailure(String error) {
      gathered.completeExceptionally(new IllegalStateException(error));
    }

    @Override
    public void onIceCandidate(RTCIceCandidate candidate) {}

    @Override
    public void onIceGatheringChange(RTCIceGatheringState state) {
      if (state == RTCIceGatheringState.COMPLETE) {
        gathered.complete(true);
      }
    }

    @Override
    public void onBufferedAmountChange(long sentBytes) {
      room.release((int) sentBytes);
    }

    @Override
    public void onStateChange() {}

    @Override
    public void onMessage(RTCDataChannelBuffer message) {
      arrived.release();
    }
  }
}
