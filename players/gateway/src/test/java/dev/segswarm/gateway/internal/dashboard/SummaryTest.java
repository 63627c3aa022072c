package dev.segswarm.gateway.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SummaryTest {
  @Test
  void fingerprintIsTheStartOfTheSwarmIdsSha1() {
    assertThat(Summary.fingerprint("abc")).isEqualTo("a9993e36");
    assertThat(Summary.fingerprint("")).isEmpty();
  }
}
