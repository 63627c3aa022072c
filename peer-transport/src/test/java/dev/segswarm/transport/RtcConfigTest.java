package dev.segswarm.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.net.InetAddress;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RtcConfigTest {
  private static final TurnServer TURN = TurnServer.of("turn:relay.example", "alice", "hunter2");

  @ParameterizedTest
  @CsvSource({
    "stun:a.example:3478, stun:a.example:3478",
    "a.example, stun:a.example",
    "' STUN://A.example:19302/ ', stun:a.example:19302",
    "[::1]:3478, stun:[::1]:3478"
  })
  void stunServersAreReadAsPeopleWriteThem(String given, String kept) {
    assertThat(RtcConfig.builder().stunServers(List.of(given)).build().stunServers())
        .containsExactly(kept);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "stun:", "http://a.example", "turn:a.example", "a:0", "a:70000", "a b"})
  void aMalformedStunServerIsRefused(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RtcConfig.builder().stunServers(List.of(url)))
        .withMessageContaining("stun:HOST[:PORT]");
  }

  @Test
  void turnCredentialsAreReadFromTheUrl() {
    assertThat(
            TurnServer.parse("turns://1700000000%3Abob:a+b/c@d=@Relay.example:5349?transport=tcp"))
        .isEqualTo(
            TurnServer.of("turns:relay.example:5349?transport=tcp", "1700000000:bob", "a+b/c@d="));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "alice:hunter2@relay.example",
        "turn:alice:hunter2",
        "turn:alice:hunter2@",
        "turn::hunter2@relay.example",
        "turn:alice:hunter2%@relay.example",
        "turn:alice:hunter2@relay.example?password=hunter2"
      })
  void noErrorShowsACredential(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TurnServer.parse(url))
        .withMessageContaining("TURN")
        .withMessageNotContainingAny("alice", "hunter2")
        .withNoCause();
  }

  @Test
  void theTextFormShowsNoCredential() {
    assertThat(RtcConfig.builder().turnServers(List.of(TURN)).relayOnly(true).build().toString())
        .contains("relay.example", "relay only")
        .doesNotContain("alice", "hunter2");
  }

  @Test
  void aBuilderKeepsWhatItStartedFrom() throws Exception {
    RtcConfig full =
        RtcConfig.defaults().toBuilder()
            .turnServers(List.of(TURN))
            .portRange(5000, 5100)
            .advertisedAddress(InetAddress.getByName("192.0.2.7"))
            .build();

    assertThat(full.toBuilder().build()).isEqualTo(full).hasSameHashCodeAs(full);
    assertThat(full.stunServers()).isEqualTo(RtcConfig.defaults().stunServers());
    assertThat(full.toBuilder().portRange(5000, 5101).build()).isNotEqualTo(full);
  }

  @Test
  void settingsThatCannotWorkAreRefusedByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RtcConfig.builder().portRange(6000, 5000))
        .withMessageContainingAll("portRange", "6000-5000");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RtcConfig.builder().advertisedAddress(InetAddress.getByName("0.0.0.0")))
        .withMessageContaining("advertisedAddress");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RtcConfig.builder().turnServers(Collections.nCopies(16, TURN)))
        .withMessageContaining("at most 15");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RtcConfig.builder().relayOnly(true).build())
        .withMessageContaining("needs a TURN server");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                RtcConfig.loopback().toBuilder().turnServers(List.of(TURN)).relayOnly(true).build())
        .withMessageContainingAll("relayOnly", "advertisedAddress");
  }
}
