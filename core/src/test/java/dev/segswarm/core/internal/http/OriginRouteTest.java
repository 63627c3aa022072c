package dev.segswarm.core.internal.http;

import static dev.segswarm.core.LoadException.Code.LIMIT;
import static dev.segswarm.core.LoadException.Code.NETWORK;
import static dev.segswarm.core.LoadException.Code.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.fixtures.RawServer;
import dev.segswarm.fixtures.SelfSigned;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ProxySelector;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Redirects, credentials and private addresses. Every request ends at a server of the test. */
class OriginRouteTest extends OriginFixture {
  private static final byte[] OK = part(0, 10);

  @ParameterizedTest
  @CsvSource({
    "next.ts, /a/next.ts",
    "../día 2.ts, /d%C3%ADa%202.ts",
    "?signed=1, /a/first.ts?signed=1",
    "/b//c.ts#x, /b//c.ts"
  })
  void redirectIsFollowedAsABrowserWould(String location, String target) throws IOException {
    RawServer server =
        server(
            x -> {
              if (x.target().equals("/a/first.ts?old")) {
                x.redirect(location);
              } else {
                x.send(200, FILE);
              }
            });
    Fetch fetch = get(server.url("/a/first.ts?old")).range(0, 9);

    assertThat(fetch.body()).isEqualTo(OK);
    assertThat(fetch.response.url()).isEqualTo(server.url(target));
    assertThat(server.last().header("range")).isEqualTo("bytes=0-9");
  }

  @Test
  void redirectLoopEnds() throws IOException {
    RawServer server = server(x -> x.redirect("/again"));

    assertThat(get(server.url("/")).failure(LIMIT)).hasMessageContaining("10 redirects");
    assertThat(server.log).hasSize(11);
  }

  @Test
  void noOtherSchemeIsFetched(@TempDir Path folder) throws IOException {
    String file = Files.write(folder.resolve("local.ts"), OK).toUri().toString();

    assertThat(get(file).failure(REFUSED)).hasMessageContaining("not an http");
    assertThat(get(server(x -> x.redirect(file)).url("/")).failure(REFUSED))
        .hasMessageContaining("not an http");
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void credentialsFollowARedirectOnlyWithinTheirServer(boolean clientWouldFollow)
      throws IOException {
    RawServer other = server(x -> x.send(200, OK));
    RawServer entry = server(x -> x.redirect(x.target().equals("/") ? "/in" : other.url("/out")));
    AtomicInteger calls = new AtomicInteger();
    SettingsBuilder<LoaderSettings> settings =
        LoaderSettings.builder()
            .httpRequestSetup(
                (request, url, kind) ->
                    request.header("X-Key", "k" + calls.incrementAndGet()).header("Referer", "r"));
    if (clientWouldFollow) {
      settings.httpClient(
          HttpClient.newBuilder().followRedirects(HttpClient.Redirect.ALWAYS).build());
    }
    use(settings);
    Fetch fetch = get(entry.url("/").replace("//", "//me:p@ss%2F@"));
    fetch.headers = Map.of("Cookie", "a=b");
    fetch.body();

    assertThat(entry.log)
        .hasSize(2)
        .allSatisfy(
            x ->
                assertThat(x.headers())
                    .containsEntry("x-key", "k1")
                    .containsEntry("cookie", "a=b")
                    .containsEntry("authorization", "Basic bWU6cEBzcy8="));
    assertThat(other.last().headers())
        .containsEntry("referer", "r")
        .doesNotContainKeys("x-key", "cookie", "authorization");
  }

  @Test
  void passwordOfTheManifestServesItsOwnServerOnly() throws IOException {
    RawServer own = server(x -> x.send(200, OK));
    RawServer other = server(x -> x.send(200, OK));
    String manifest = own.url("/v.m3u8").replace("//", "//me:pw@");
    get(own.url("/s.ts")).namedBy(manifest).body();
    get(other.url("/s.ts")).namedBy(manifest).body();

    assertThat(own.last().header("authorization")).isEqualTo("Basic bWU6cHc=");
    assertThat(other.last().header("authorization")).isNull();
  }

  @Test
  void cookieFromARedirectGoesToTheNextHopAndLaterRequests() throws IOException {
    RawServer server =
        server(
            x -> {
              if (x.header("cookie") == null) {
                x.send(302, OK, "Location: /", "Set-Cookie: pass=yes; Max-Age=60; Path=/");
              } else {
                x.send(200, OK, "Set-Cookie: more=1");
              }
            });
    Fetch first = get(server.url("/"));
    first.body();
    get(server.url("/deep/s.ts")).body();

    assertThat(server.last().header("cookie")).isEqualTo("pass=yes; more=1");
    assertThat(first.response.headers()).doesNotContainKey("set-cookie");
  }

  @Test
  void badHeaderOrThrowingHookRefusesTheRequestWithoutShowingSecrets() throws IOException {
    RawServer server = server(x -> x.send(200, OK));
    Fetch split = get(server.url("/"));
    split.headers = Map.of("X-Key", "hush\r\nX-Other: 1");
    assertThat(split.failure(REFUSED)).hasMessage("the header X-Key cannot be sent").hasNoCause();

    use(LoaderSettings.builder().httpRequestSetup((r, url, kind) -> r.header("X", "hush\n")));
    assertThat(get(server.url("/")).failure(REFUSED)).hasMessageNotContaining("hush");
    assertThat(server.log).isEmpty();
  }

  /** The test's server is the client's proxy, and 127.0.0.2 stands for a public host. */
  @Test
  void publicHostCannotLeadToAPrivateOneOnAnyHop() throws IOException {
    RawServer proxy =
        server(
            x -> {
              if (x.target().endsWith("/bounce")) {
                x.redirect("http://127.0.0.3/inside");
              } else {
                x.send(200, OK);
              }
            });
    AtomicBoolean rebound = new AtomicBoolean();
    SettingsBuilder<LoaderSettings> settings =
        LoaderSettings.builder()
            .httpClient(HttpClient.newBuilder().proxy(ProxySelector.of(proxy.address())).build());
    AddressGuard guard = new AddressGuard(a -> rebound.get() || a.getAddress()[3] != 2);
    origin = new WebOrigin(loop, settings.build(), guard, Map.of());
    String manifest = "http://127.0.0.2/v.m3u8";

    get("http://127.0.0.2/s.ts").namedBy(manifest).body();
    get("http://127.0.0.2/s.ts").namedBy("http://127.0.0.3/v.m3u8").body();
    assertThat(get("http://127.0.0.3/inside").namedBy(manifest).failure(REFUSED))
        .hasMessageContaining("allowPrivateAddresses");
    get("http://localhost/inside").namedBy(manifest).failure(REFUSED);
    get("http://127.0.0.2/bounce").namedBy(manifest).failure(REFUSED);
    get("http://127.0.0.2/bounce").failure(REFUSED);
    rebound.set(true);
    get("http://127.0.0.2/inside").namedBy(manifest).failure(REFUSED);
    assertThat(proxy.log).noneMatch(x -> x.target().endsWith("/inside"));

    origin.close();
    origin = new WebOrigin(loop, settings.allowPrivateAddresses(true).build(), guard, Map.of());
    assertThat(get("http://127.0.0.2/bounce").namedBy(manifest).body()).isEqualTo(OK);
  }

  /** These are only classified, never contacted. */
  @Test
  void addressesAreClassified() throws IOException {
    String inside =
        "0.0.0.0 10.1.2.3 100.64.0.1 127.9.9.9 169.254.1.1 172.16.0.1 172.31.255.255 192.168.0.1"
            + " 224.0.0.1 :: ::1 fd00::1 fe80::1 ::ffff:10.0.0.1 64:ff9b::10.0.0.1 2002:c0a8:1::";
    String outside = "100.128.0.1 172.32.0.1 192.0.2.1 203.0.113.9 2001:db8::1 64:ff9b::192.0.2.1";
    for (String address : inside.split(" ")) {
      assertThat(AddressGuard.isPrivate(InetAddress.getByName(address))).as(address).isTrue();
    }
    for (String address : outside.split(" ")) {
      assertThat(AddressGuard.isPrivate(InetAddress.getByName(address))).as(address).isFalse();
    }
  }

  @Test
  void httpsNeedsACertificateThatTheClientTrusts(@TempDir Path folder) throws Exception {
    SSLContext tls = SelfSigned.context(folder);
    RawServer secure =
        new RawServer(tls.getServerSocketFactory().createServerSocket(), x -> x.send(200, FILE));
    servers.add(secure);
    String url = server(x -> x.redirect(secure.url("/").replace("http", "https"))).url("/");

    assertThat(get(url).failure(NETWORK)).hasMessageContaining("failed in TLS");
    use(LoaderSettings.builder().httpClient(HttpClient.newBuilder().sslContext(tls).build()));
    assertThat(get(url).body()).isEqualTo(FILE);
  }
}
