package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.swarm.Pass;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TokenTest extends OperatorFixture {
  private static final String NEWS = "'stream':'news'";

  @Test
  void onlyHoldersOfATokenForTheSameStreamMeet() throws Exception {
    int port = start(demanding());
    TestSocket first = holder(port, "news", NEWS);
    TestSocket seeder = holder(port, "news", "'stream':'*'");
    TestSocket other = holder(port, "sport", "'stream':['film','sport']");

    announce(first, "news", 0);
    assertThat(announce(other, "sport", 5).get("incomplete").asInt()).isOne();
    assertThat(announce(seeder, "news", 5).get("incomplete").asInt()).isEqualTo(2);

    JsonNode offer = first.relayed();
    assertThat(offer.get("info_hash").asText()).isEqualTo(swarm);
    assertThat(offer.get("peer_id").asText()).isEqualTo(seeder.peerId);
    assertThat(refusal(announce(other, "news", 0))).contains("does not watch");
    assertThat(refusal(announce(viewer(port, "news"), "news", 0))).contains("needs a token");
    assertThat(refusal(connect(port).announce(swarm, 0))).contains("needs a token");
    assertThat(refusal(connect(port).ask(Messages.scrape(swarm)))).contains("needs a token");
  }

  @Test
  void aBadTokenGetsItsReasonAndLeavesTheGoodOneInForce() throws Exception {
    int port = start(demanding());
    TestSocket holder = holder(port, "news", NEWS);
    Map<String, String> reasons =
        Map.of(
            "nonsense",
            "not a signed JWT",
            Tokens.unsigned("none", Tokens.expiring(NEWS, 60)) + ".",
            "not a signed JWT",
            Tokens.hs256("x".repeat(32), Tokens.expiring(NEWS, 60)),
            "signature",
            Tokens.valid(NEWS, -1),
            "has expired",
            Tokens.hs256(Tokens.SECRET, "{" + NEWS + "}"),
            "no exp",
            Tokens.valid(NEWS + ",'nbf':99999999999", 60),
            "not valid yet",
            Tokens.valid("'stream':'sport'", 60),
            "another stream",
            Tokens.valid("'stream':7", 60),
            "wrong type");

    for (var bad : reasons.entrySet()) {
      JsonNode toStranger = show(connect(port), "news", bad.getKey());
      assertThat(toStranger.get("token_fault").asText()).contains(bad.getValue());
      assertThat(toStranger.get("admitted").asBoolean()).isFalse();
      assertThat(show(holder, "news", bad.getKey()).get("admitted").asBoolean()).isTrue();
    }
    assertThat(announce(holder, "news", 0).has("interval")).isTrue();
  }

  @Test
  void whoRenewsStaysAndWhoDoesNotIsSentAway() throws Exception {
    int port = start(demanding());
    TestSocket stays = connect(port);
    TestSocket goes = connect(port);
    for (TestSocket socket : List.of(stays, goes)) {
      assertThat(show(socket, "news", Tokens.valid(NEWS, 3)).get("renew_in").asInt()).isOne();
      announce(socket, "news", 0);
    }

    show(stays, "news", Tokens.valid(NEWS, 600));

    assertThat(goes.reply().get("admitted").asBoolean()).isFalse();
    assertThat(refusal(goes.reply())).contains("has expired");
    assertThat(stat(port, "peers")).isOne();
  }

  @Test
  void aStockClientShowsItsTokenInTheUrl() throws Exception {
    int port = start(demanding());
    announce(holder(port, "news", NEWS), "news", 0);

    TestSocket stock = withQuery(port, "a=%&token=" + Tokens.valid(NEWS, 60)).listen();

    assertThat(stock.announce(swarm, 0).get("incomplete").asInt()).isEqualTo(2);
    assertThat(stock.count(swarm)).isEqualTo(2);
    assertThat(withQuery(port, "token=" + Tokens.valid(NEWS, -5)).response())
        .startsWith("HTTP/1.1 403 Forbidden (the token has expired)");
  }

  @Test
  void otherStreamsStayOpenAndLeadNobodyIntoTheClosedOne() throws Exception {
    int port = start(demanding("news"));
    announce(holder(port, "news", NEWS), "news", 0);

    assertThat(join(port).count(swarm)).isOne();
    assertThat(connect(port).announce(idOfClosedSwarm(), 0).get("incomplete").asInt()).isOne();
    assertThat(announce(viewer(port, "free"), "free", 0).get("incomplete").asInt()).isEqualTo(2);
  }

  @Test
  void aSwarmIsKeptToOneGroupAndNamingItDoesNotJoinOneThatTokensVouchFor() throws Exception {
    int port = start(demanding());
    String office = NEWS + ",'group':'office','group_only':true";
    ObjectNode claim = message("watch", "news").put("group", "office").put("group_only", true);
    List<Integer> sizes = new ArrayList<>();

    for (String claims : List.of(office, office, office.replace("office", "shop"), NEWS, NEWS)) {
      TestSocket socket = connect(port);
      socket.ask(claim.put("token", Tokens.valid(claims, 60)));
      sizes.add(announce(socket, "news", 0).get("incomplete").asInt());
    }

    assertThat(sizes).containsExactly(1, 2, 1, 1, 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RSA", "EC"})
  void aPublicKeyIsAddedWhileItRunsAndIsNeverTakenForASecret(String algorithm) throws Exception {
    int port = start(demanding());
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(algorithm.equals("EC") ? 256 : 2048);
    KeyPair pair = generator.generateKeyPair();
    String base64 = Base64.getEncoder().encodeToString(pair.getPublic().getEncoded());
    String token = Tokens.signed(pair.getPrivate(), Tokens.expiring(NEWS, 600));

    String pem = "-----BEGIN PUBLIC KEY-----\r\n" + base64 + "\r\n-----END PUBLIC KEY-----\r\n";
    Files.writeString(folder.resolve("keys"), pem, StandardCharsets.UTF_16);

    await().until(() -> show(connect(port), "news", token).get("admitted").asBoolean());
    String forged = Tokens.hs256(base64, Tokens.expiring(NEWS, 600));
    assertThat(show(connect(port), "news", forged).get("token_fault").asText())
        .contains("signature");
  }

  @ParameterizedTest
  @CsvSource({
    "short, less than 32",
    "'', neither a secret",
    "-----BEGIN PRIVATE KEY-----, neither"
  })
  void aKeyFileThatCannotProtectAnythingStopsTheStart(String text, String reason) throws Exception {
    Path keys = Files.writeString(folder.resolve("keys"), text);

    assertThatThrownBy(() -> tracker().tokens(keys, List.of()).start())
        .hasMessageContaining(reason);
  }

  @Test
  void turnCredentialsGoOnlyToThoseAdmitted() throws Exception {
    int port =
        start(demanding().turn(List.of("turn:relay.test"), "shared", Duration.ofSeconds(100)));

    JsonNode terms = show(connect(port), "news", Tokens.valid(NEWS, 600));

    String user = terms.at("/turn/username").asText();
    assertThat(Long.parseLong(user.split(":")[0]) - Instant.now().getEpochSecond())
        .isBetween(40L, 100L);
    assertThat(Base64.getDecoder().decode(terms.at("/turn/credential").asText()))
        .isEqualTo(Tokens.hmac("HmacSHA1", "shared", user));
    assertThat(terms.get("renew_in").asInt()).isEqualTo(50);
    assertThat(show(connect(port), "news", "nonsense").has("turn")).isFalse();
  }

  private TrackerServer.Builder demanding(String... streams) throws IOException {
    String secrets = "\uFEFF" + "y".repeat(40) + "\r\n\r\n" + Tokens.SECRET + " \r\n";
    return operated("a")
        .tokens(Files.writeString(folder.resolve("keys"), secrets), List.of(streams));
  }

  /** What the tracker calls that swarm, which anyone who reads its source can work out. */
  private String idOfClosedSwarm() {
    Id id = new Pass("stream\nnews\n", null, null).swarmOf(Id.of(swarm.getBytes(ISO_8859_1)));
    return new String(id.bytes(), ISO_8859_1);
  }

  private TestSocket holder(int port, String stream, String claims) throws Exception {
    TestSocket socket = connect(port);
    assertThat(show(socket, stream, Tokens.valid(claims, 600)).has("token_fault")).isFalse();
    return socket;
  }

  private static JsonNode show(TestSocket socket, String stream, String token) throws Exception {
    return socket.ask(message("watch", stream).put("token", token));
  }

  private TestSocket withQuery(int port, String query) throws IOException {
    return keep(new TestSocket(query, new Socket(InetAddress.getLoopbackAddress(), port)));
  }
}
