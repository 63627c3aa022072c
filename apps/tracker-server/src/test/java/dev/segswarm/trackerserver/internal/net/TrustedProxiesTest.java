package dev.segswarm.trackerserver.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrustedProxiesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          10.0.0.1    | 192.0.2.1                          | 192.0.2.1
          10.128.0.1  | 192.0.2.1                          | 10.128.0.1
          10.0.0.1    | 203.0.113.1, 192.0.2.1, 10.127.0.2 | 192.0.2.1
          10.0.0.1    | 203.0.113.1;192.0.2.1              | 192.0.2.1
          10.0.0.1    | 192.0.2.1:5000                     | 192.0.2.1
          10.0.0.1    | ::ffff:192.0.2.1                   | 192.0.2.1
          fd00::1     | [2001:db8::7]:5000                 | 2001:db8::7
          10.0.0.1    | 192.0.2.1, unknown                 | 10.0.0.1
          10.0.0.1    | ''                                 | 10.0.0.1
          """)
  void theClientIsTheLastHopThatIsNoTrustedProxy(String remote, String headers, String client)
      throws IOException {
    var proxies = new TrustedProxies(List.of("10.0.0.0/9", "fd00::1"));

    byte[] found =
        proxies.client(InetAddress.getByName(remote).getAddress(), List.of(headers.split(";")));

    assertThat(InetAddress.getByAddress(found)).isEqualTo(InetAddress.getByName(client));
  }
}
