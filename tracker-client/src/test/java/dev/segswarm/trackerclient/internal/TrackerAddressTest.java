package dev.segswarm.trackerclient.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrackerAddressTest {
  @ParameterizedTest
  @CsvSource({
    "ws://host, false, host, 80, /, host",
    "WSS://host:443/a?token=1#x, true, host, 443, /a?token=1, host",
    "ws://user:word@my_tracker:8000, false, my_tracker, 8000, /, my_tracker:8000",
    "wss://[::1]:80/é, true, [::1], 80, /%C3%A9, [::1]:80"
  })
  void aUrlIsTakenApartAndShownWithoutItsSecrets(
      URI url, boolean secure, String host, int port, String target, String shown) {
    assertThat(TrackerAddress.of(url))
        .isEqualTo(new TrackerAddress(secure, host, port, target))
        .hasToString(shown);
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp://host:1", "https://host/announce", "host:8000", "ws:///path"})
  void otherUrlsAreRefused(URI url) {
    assertThatThrownBy(() -> TrackerAddress.of(url)).hasMessageContaining("ws:// or wss://");
  }
}
