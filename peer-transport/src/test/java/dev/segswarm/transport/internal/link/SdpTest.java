package dev.segswarm.transport.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.transport.RtcConfig;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SdpTest {
  private static final String HEAD =
      "v=0\r\nm=application 9 UDP/DTLS/SCTP webrtc-datachannel\r\na=fingerprint:sha-256 00\r\n";

  @ParameterizedTest
  @ValueSource(
      strings = {"1f0c-4a.local", "a.example", "999.0.0.1", "abc:def", "224.0.0.251", "::"})
  void candidatesThatAreNoPeersAddressAreDropped(String address) throws Exception {
    try (var policy = new IcePolicy(RtcConfig.withoutServers())) {
      String kept = line("192.0.2.1") + line("2001:db8::1");

      assertThat(Sdp.screened(HEAD + line(address) + kept, policy::tries)).isEqualTo(HEAD + kept);
    }
  }

  @Test
  void onLoopbackNoOtherAddressIsTried() throws Exception {
    try (var policy = new IcePolicy(RtcConfig.loopback())) {
      assertThat(Sdp.screened(HEAD + line("192.0.2.1") + line("127.0.0.1"), policy::tries))
          .isEqualTo(HEAD + line("127.0.0.1"));
    }
  }

  @Test
  void aPeerCannotMakeUsTryHundredsOfAddresses() {
    assertThat(End.candidates(Sdp.screened(HEAD + line("192.0.2.1").repeat(300), any -> true)))
        .hasSize(Sdp.MAX_CANDIDATES);
  }

  @Test
  void aReflexiveCandidateDoesNotShowTheAddressBehindIt() {
    Candidate reflexive =
        Candidate.parse("candidate:7 1 udp 5 192.0.2.1 61000 typ srflx raddr 10.0.0.2 rport 5000");

    assertThat(Sdp.withCandidates(HEAD, List.of(reflexive)))
        .contains("192.0.2.1 61000 typ srflx")
        .doesNotContain("10.0.0.2");
  }

  private static String line(String address) {
    return "a=candidate:1 1 udp 2113937151 " + address + " 50000 typ host generation 0\r\n";
  }
}
