package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest extends Fixture {
  private static final String PLAIN = "WwqxY4UHPcaRAOpAWeL2";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "https://example.com, 101",
    "https://a.b.example.org, 101",
    "http://localhost:3000, 101",
    "http://example.com, 403",
    "https://example.com.evil.test, 403",
    "https://evilexample.org, 403",
    "https://example.org, 403",
    "http://localhost:3001, 403",
    "null, 403"
  })
  void browsersAreAdmittedByOrigin(String origin, int status) throws Exception {
    var allowed =
        List.of("https://Example.com:443/", "https://*.example.org", "http://localhost:3000");
    int port = start(tracker().allowedOrigins(allowed));

    try (TestSocket browser = dial(port, "Origin: " + origin);
        TestSocket program = dial(port)) {
      assertThat(browser.response()).startsWith("HTTP/1.1 " + status);
      assertThat(program.response()).startsWith("HTTP/1.1 101");
    }
  }

  @Test
  void theAllowListRefusesOneSwarmAtATimeAndFollowsItsFile() throws Exception {
    Path file = Files.writeString(folder.resolve("allowed"), hex(swarm) + "\n" + PLAIN);
    TestSocket socket = join(start(tracker().allowList(file)));
    socket.announce(PLAIN, 0);
    String later = Messages.id();
    assertThat(refusal(socket.announce(later, 0))).contains("allow-list");

    Files.writeString(file, hex(later) + "\n" + PLAIN + "\n");

    JsonNode sentAway = socket.reply();
    assertThat(refusal(sentAway)).contains("allow-list");
    assertThat(sentAway.get("info_hash").asText()).isEqualTo(swarm);
    assertThat(refusal(socket.announce(later, 0))).isEmpty();
    assertThat(List.of(socket.count(swarm), socket.count(PLAIN))).containsExactly(0, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void theAllowListReadsAsEditorsSaveIt(String encoding) throws Exception {
    String text =
        "\uFEFF# shows\r\n\r\n "
            + hex(swarm).toUpperCase(Locale.ROOT)
            + "\t# news\r\n"
            + PLAIN
            + " ";
    Path file = Files.writeString(folder.resolve("allowed"), text, Charset.forName(encoding));

    TestSocket socket = join(start(tracker().allowList(file)));

    assertThat(refusal(socket.announce(PLAIN, 0))).isEmpty();
  }

  @Test
  void aBadAllowListIsNamedWithItsLine() throws Exception {
    Path file = Files.writeString(folder.resolve("allowed"), PLAIN + "\n\nabc123\n");

    assertThatThrownBy(() -> tracker().allowList(file).start())
        .hasMessageContaining("allowed, line 3");
    assertThatThrownBy(() -> tracker().allowList(folder.resolve("none")).start())
        .hasMessageContaining("none: no such file");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "genpkey -algorithm RSA",
        "genrsa -traditional",
        "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256",
        "ecparam -genkey -name secp384r1"
      })
  void wssWorksWithEachUsualKindOfKey(String generate) throws Exception {
    issue("site", generate);
    TrackerServer server = keep(tracker().tls(pem("site.crt"), pem("site.key")).start());
    TestSocket first = connectTrusting("site", server.port());
    first.announce(swarm, 0);

    connectTrusting("site", server.port()).announce(swarm, 1);

    assertThat(server.url()).hasScheme("wss");
    assertThat(first.relayed().at("/offer/sdp").asText()).isEqualTo(Messages.SDP);
  }

  @Test
  void aRenewedCertificateIsServedWhileOldSocketsStay() throws Exception {
    issue("old", "ecparam -genkey -name prime256v1");
    issue("new", "ecparam -genkey -name prime256v1");
    int port = start(tracker().tls(link("live.crt", "old.crt"), link("live.key", "old.key")));
    TestSocket before = connectTrusting("old", port);
    before.announce(swarm, 0);

    link("live.crt", "new.crt");
    link("live.key", "new.key");

    await().ignoreExceptions().until(() -> connectTrusting("new", port).count(swarm) == 1);
    assertThat(before.count(swarm)).isEqualTo(1);
  }

  @Test
  void unusableKeysAreNamed() throws Exception {
    issue("one", "ecparam -genkey -name prime256v1");
    issue("two", "ecparam -genkey -name prime256v1");
    openssl("pkey -in one.key -aes128 -passout pass:secret -out locked.key");

    assertThatThrownBy(() -> tracker().tls(pem("one.crt"), pem("two.key")).start())
        .hasMessageContaining("two.key is not the key");
    assertThatThrownBy(() -> tracker().tls(pem("one.crt"), pem("locked.key")).start())
        .hasMessageContaining("is encrypted");
    assertThatThrownBy(() -> tracker().tls(pem("one.key"), pem("one.crt")).start())
        .hasMessageContaining("BEGIN CERTIFICATE");
  }

  private static String hex(String id) {
    return HexFormat.of().formatHex(id.getBytes(StandardCharsets.ISO_8859_1));
  }

  private Path pem(String name) {
    return folder.resolve(name);
  }

  private Path link(String name, String target) throws IOException {
    Files.deleteIfExists(pem(name));
    return Files.createSymbolicLink(pem(name), pem(target));
  }

  private void issue(String name, String generate) throws Exception {
    openssl(generate + " -out " + name + ".key");
    openssl("req -x509 -subj /CN=" + name + " -key " + name + ".key -out " + name + ".crt");
  }

  private void openssl(String arguments) throws Exception {
    var openssl =
        new ProcessBuilder(("openssl " + arguments).split(" ")).directory(folder.toFile());
    assertThat(openssl.start().waitFor()).as(arguments).isZero();
  }

  private TestSocket connectTrusting(String name, int port) throws Exception {
    var trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    var certificate = new ByteArrayInputStream(Files.readAllBytes(pem(name + ".crt")));
    trusted.setCertificateEntry(
        name, CertificateFactory.getInstance("X.509").generateCertificate(certificate));
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    var tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    return keep(new TestSocket(tls.getSocketFactory().createSocket("127.0.0.1", port))).listen();
  }
}
