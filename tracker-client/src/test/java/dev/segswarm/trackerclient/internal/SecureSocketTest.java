package dev.segswarm.trackerclient.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.SelfSigned;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tracker's certificate signs itself, and names only the address 127.0.0.1. */
class SecureSocketTest {
  private static SSLContext tls;

  private final Heard heard = new Heard();

  @BeforeAll
  static void issueCertificate(@TempDir Path folder) throws Exception {
    tls = SelfSigned.context(folder);
  }

  @Test
  void aTrustedTrackerIsSpokenToOverTls() throws Exception {
    try (var trackers = new WebSocketTrackers(Samples.PATIENT, tls::getSocketFactory);
        var tracker = new ScriptedTracker(tls.getServerSocketFactory())) {
      var socket = trackers.connect(URI.create("wss://127.0.0.1:" + tracker.port()), heard);
      tracker.open();
      heard.connected();

      socket.send(Samples.announce(TrackerRequest.Event.STARTED));
      assertThat(tracker.read().text()).contains(Samples.SWARM);
      tracker.send(Samples.REPLY_TEXT);

      assertThat(heard.message()).isEqualTo(Samples.REPLY);
    }
  }

  @Test
  void aCertificateForAnotherNameIsRefused() throws Exception {
    assertThat(refusal(new WebSocketTrackers(Samples.PATIENT, tls::getSocketFactory), "localhost"))
        .startsWith("TLS failed")
        .contains("localhost");
  }

  @Test
  void aCertificateThatNoAuthoritySignedIsRefused() throws Exception {
    assertThat(refusal(new WebSocketTrackers(), "127.0.0.1"))
        .startsWith("TLS failed")
        .contains("PKIX");
  }

  private String refusal(WebSocketTrackers trackers, String host) throws Exception {
    try (trackers;
        var tracker = new ScriptedTracker(tls.getServerSocketFactory())) {
      trackers.connect(URI.create("wss://" + host + ":" + tracker.port()), heard);
      assertThatThrownBy(tracker::accept).isInstanceOf(IOException.class);
      return heard.disconnected();
    }
  }
}
