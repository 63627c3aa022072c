package dev.segswarm.core.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.fixtures.RawServer;
import dev.segswarm.fixtures.RawServer.Exchange;
import dev.segswarm.fixtures.SelfSigned;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What browsers and curl take, our client takes. Hosts that do not exist go to a test's proxy. */
class BrowserLikenessTest extends OriginFixture {
  private static final byte[] OK = part(0, 1000);

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '¤',
      textBlock =
          """
          /s.ts?acl=[hd]&t=17|42|c0 => /s.ts?acl=[hd]&t=17|42|c0
          /s.ts?j={a:^b`'}&p=50%&w=a\\b&e=%2f => /s.ts?j={a:^b`'}&p=50%&w=a\\b&e=%2f
          /s.ts?t="é" <x> => /s.ts?t=%22%C3%A9%22%20%3Cx%3E
          /s.ts? => /s.ts?
          \\hd\\..\\sd\\s.ts => /sd/s.ts
          //twice//s.ts => //twice//s.ts
          ?only=query => /?only=query
          """)
  void targetIsSentAsABrowserSendsIt(String typed, String sent) throws IOException {
    RawServer server = server(x -> x.send(200, OK));
    RawServer redirecting = server(x -> x.redirect(server.url(typed)));

    get(server.url(typed)).body();
    get(redirecting.url("/")).body();
    behind(server.url(""));
    get("http://cdn.test" + typed).body();

    assertThat(server.log)
        .extracting(Exchange::target)
        .containsExactly(sent, sent, "http://cdn.test" + sent);
  }

  @Test
  void hostMayHaveAnUnderscore() throws IOException {
    RawServer proxy = server(x -> x.send(200, OK));
    behind(proxy.url(""));

    assertThat(get("http://me:pw@live_1.cdn.test:81/s.ts").body()).isEqualTo(OK);
    assertThat(proxy.last().headers())
        .containsEntry("host", "live_1.cdn.test:81")
        .containsEntry("authorization", "Basic bWU6cHc=");
  }

  @Test
  void proxyGetsItsPassword() throws IOException {
    RawServer proxy = server(x -> x.send(200, OK));
    behind(proxy.url("").replace("//", "//me:p%40ss@"));

    get("http://cdn.test/s.ts").body();

    assertThat(proxy.last().header("proxy-authorization")).isEqualTo("Basic bWU6cEBzcw==");
  }

  @Test
  void httpsGoesThroughATunnelAndItsCertificateMustNameTheHost(@TempDir Path folder)
      throws Exception {
    SSLContext tls = SelfSigned.context(folder, "dns:*.cdn.test");
    RawServer secure =
        new RawServer(tls.getServerSocketFactory().createServerSocket(), x -> x.send(200, FILE));
    servers.add(secure);
    RawServer proxy =
        server(
            x -> {
              if (x.header("proxy-authorization") == null) {
                x.send(407, new byte[0], "Proxy-Authenticate: Basic realm=\"test\"");
              } else {
                tunnel(x, secure.address());
              }
            });
    behind(proxy.url("").replace("//", "//me:pw@"));
    SSLContext before = SSLContext.getDefault();
    SSLContext.setDefault(tls);
    try {
      assertThat(get("https://live.cdn.test/s.ts").body()).isEqualTo(FILE);
      assertThat(proxy.last().target()).isEqualTo("live.cdn.test:443");
      assertThat(secure.last().headers()).doesNotContainKey("proxy-authorization");
      assertThat(get("https://other.test/s.ts").failure(LoadException.Code.NETWORK))
          .hasMessageContaining("failed in TLS");
      assertThat(secure.log).hasSize(1);
    } finally {
      SSLContext.setDefault(before);
    }
  }

  /** These hosts are only compared, never contacted. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          other.test             | http://cdn.test/        | true
          ''                     | http://localhost:8080/  | false
          ''                     | http://127.0.0.1/       | false
          *                      | http://cdn.test/        | false
          a.test, CDN.test       | http://x.cdn.test/      | false
          .cdn.test              | http://cdn.test/        | false
          cdn.test               | http://mycdn.test/      | true
          cdn.test:81            | http://cdn.test:81/     | false
          cdn.test:81            | http://cdn.test/        | true
          192.0.2.0/25           | http://192.0.2.127/     | false
          192.0.2.0/25           | http://192.0.2.128/     | true
          2001:db8::/32          | http://[2001:db8:1::1]/ | false
          192.0.2.0/wide         | http://192.0.2.1/       | true
          """)
  void noProxyIsReadAsCurlReadsIt(String exceptions, URI url, boolean proxied) {
    Proxies proxies = new Proxies(Map.of("http_proxy", "proxy.test", "no_proxy", exceptions));

    assertThat(proxies.forUrl(url))
        .isEqualTo(proxied ? URI.create("http://proxy.test:1080") : null);
  }

  @Test
  void addressThatRefusesOrNeverAnswersGivesWayToTheNext() throws IOException {
    RawServer gone = server(x -> {});
    gone.close();
    RawServer good = server(x -> {});
    // Once a listener's backlog is full, the system drops further attempts in silence.
    try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Socket first = new Socket(deaf.getInetAddress(), deaf.getLocalPort());
        Socket second = new Socket(first.getInetAddress(), first.getPort())) {
      var silent = (InetSocketAddress) second.getRemoteSocketAddress();
      try (SocketChannel winner =
          Dialer.race(new ArrayDeque<>(List.of(gone.address(), silent, good.address())))) {
        assertThat(winner.getRemoteAddress()).isEqualTo(good.address());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1000", "7", "99999"})
  void chunksCountAndALengthBesideThemDoesNot(String length) throws IOException {
    RawServer server =
        server(
            x -> {
              x.head(200, "Content-Length: " + length, "Transfer-Encoding: chunked");
              x.chunk(OK);
              x.chunk(new byte[0]);
            });

    assertThat(get(server.url("/")).body()).isEqualTo(OK);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Content-Length: 1000", "Transfer-Encoding: identity", "Odd Name : x", "no colon"})
  void harmlessFaultInTheHeadIsOverlooked(String line) throws IOException {
    assertThat(get(server(x -> x.send(200, OK, line)).url("/")).body()).isEqualTo(OK);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void deflateIsUndoneWithOrWithoutItsHeader(boolean bare) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (var out = new DeflaterOutputStream(packed, new Deflater(1, bare))) {
      out.write(FILE);
    }
    RawServer server = server(x -> x.send(200, packed.toByteArray(), "Content-Encoding: deflate"));

    assertThat(get(server.url("/")).body()).isEqualTo(FILE);
  }

  @Test
  void connectionThatTheServerHasClosedIsReplaced() throws IOException {
    RawServer server =
        server(
            x -> {
              x.send(200, OK);
              x.socket().close();
            });

    for (int i = 0; i < 3; i++) {
      assertThat(get(server.url("/")).body()).isEqualTo(OK);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"3 | PT3S", "Thu, 01 Jan 2015 00:00:07 GMT | PT7S", "86400 | PT5M", "soon |", "0 |"})
  void retryAfterIsReportedAndNotActedOnHere(String value, Duration pause) throws IOException {
    RawServer server =
        server(
            x -> x.send(503, OK, "Retry-After: " + value, "Date: Thu, 01 Jan 2015 00:00:00 GMT"));

    assertThat(get(server.url("/")).failure(LoadException.Code.HTTP_STATUS).retryAfter())
        .isEqualTo(Optional.ofNullable(pause));
    assertThat(server.log).hasSize(1);
  }

  private void behind(String proxy) {
    origin.close();
    LoaderSettings settings = LoaderSettings.builder().allowPrivateAddresses(true).build();
    origin =
        new WebOrigin(
            loop, settings, new AddressGuard(AddressGuard::isPrivate), Map.of("all_proxy", proxy));
  }

  private static void tunnel(Exchange near, InetSocketAddress to) throws IOException {
    try (Socket far = new Socket(to.getAddress(), to.getPort())) {
      near.head(200);
      new Thread(
              new FutureTask<>(
                  () -> far.getInputStream().transferTo(near.socket().getOutputStream())))
          .start();
      near.socket().getInputStream().transferTo(far.getOutputStream());
    }
  }
}
