package dev.segswarm.transport.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemoteAddressTest {
  @ParameterizedTest
  @CsvSource({
    "2001:db8::1, 7, [2001:db8::1]:7",
    ", 5000, 192.0.2.1:5000",
    "redacted-ip.invalid, 5000, 192.0.2.1:5000",
    ", 5001, ''"
  })
  void aHiddenAddressIsFoundInTheDescriptionByItsPort(String reported, int port, String expected) {
    RemoteAddress address = new RemoteAddress();

    address.chosen(reported, port);
    address.described("v=0\r\na=candidate:1 1 udp 100 192.0.2.1 5000 typ host\r\n");

    assertThat(address.text()).isEqualTo(expected);
  }
}
