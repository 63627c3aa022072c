package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyTest extends OperatorFixture {
  private static final String KEY = "MCowBQYDK2VwAyEA" + "A".repeat(43) + "=";

  @Test
  void viewersHearOfEachChangeToTheirOwnStream() throws Exception {
    int port = start(operated("a"));
    TestSocket news = viewer(port, "news");
    TestSocket sport = viewer(port, "sport");

    patch(port, "?stream=news", "{'share':10,'uploadLimit':500000}");
    patch(port, "", "{'share':50,'maxUploadPeers':3}");

    assertThat(news.reply().get("policy")).isEqualTo(json("{'share':10.0,'uploadLimit':500000}"));
    assertThat(news.reply().get("policy"))
        .isEqualTo(json("{'share':10.0,'uploadLimit':500000,'maxUploadPeers':3}"));
    assertThat(sport.reply().get("policy")).isEqualTo(json("{'share':50.0,'maxUploadPeers':3}"));
  }

  @Test
  void offForAllBeatsOnForOneAndSendsStockClientsAwayToo() throws Exception {
    int port = start(operated("a"));
    patch(port, "?stream=news", "{'p2p':true}");
    TestSocket news = viewer(port, "news");
    TestSocket stock = join(port);

    patch(port, "", "{'p2p':false}");

    assertThat(news.reply().get("policy")).isEqualTo(json("{'p2p':false}"));
    assertThat(refusal(stock.reply())).contains("switched sharing off");
    assertThat(refusal(announce(news, "news", 0))).contains("switched sharing off");
    assertThat(stat(port, "peers")).isZero();
  }

  @Test
  void patchKeepsTheOtherFieldsPutReplacesThemAndDeleteTakesAllBack() throws Exception {
    int port = start(operated("a"));
    String pem = "-----BEGIN PUBLIC KEY-----\\r\\n" + KEY + "\\r\\n-----END PUBLIC KEY-----\\n";

    patch(port, "?stream=a", "{'share':10,'p2p':false}");
    patch(port, "?stream=a", "{'p2p':null,'trustedKey':'" + pem + "'}");
    assertThat(get(port, "policy").at("/streams/a"))
        .isEqualTo(json("{'share':10.0,'trustedKey':'" + KEY + "'}"));

    call(port, "PUT /console/policy?stream=a", "{'uploadLimit':0}");
    assertThat(get(port, "policy").at("/streams/a")).isEqualTo(json("{'uploadLimit':0}"));

    call(port, "DELETE /console/policy?stream=a", "");
    assertThat(get(port, "policy").get("streams")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ?stream=a          | {'p2p':false,'share':101}  | share must be a percentage
          ?stream=a          | {'share':'10'}             | share must be a percentage
          ?stream=a          | {'p2p':'no'}               | p2p must be true or false
          ?stream=a          | {'shares':10}              | no field 'shares'
          ?stream=a          | {'uploadLimit':-1}         | uploadLimit must be a whole number
          ?stream=a          | {'maxUploadPeers':1.5}     | maxUploadPeers must be a whole number
          ?stream=a          | {'trustedKey':'AAAA'}      | Ed25519 public key
          ?stream=a          | [false]                    | a policy is a JSON object
          ?stream=a          | {'p2p':false               | a policy is a JSON object
          ?stream=           | {'p2p':false}              | stream must be a name
          ?stream=http://a/b | {'p2p':false}              | no URL
          ?steam=a           | {'p2p':false}              | takes only stream
          """)
  void aBadPolicyIsRefusedAndChangesNothing(String query, String body, String reason)
      throws Exception {
    int port = start(operated("a"));
    patch(port, "?stream=a", "{'share':10}");
    JsonNode before = get(port, "policy");

    assertThat(call(port, "PATCH /console/policy" + query, body))
        .startsWith("HTTP/1.1 400")
        .contains(reason);

    assertThat(get(port, "policy")).isEqualTo(before);
  }

  @Test
  void onlyThePageComesWithoutTheToken() throws Exception {
    int port = start(operated("a"));

    for (String request : List.of("GET policy", "DELETE policy", "GET audience", "GET metrics")) {
      String line = request.replace(" ", " /console/") + " HTTP/1.1";
      assertThat(http(port, line)).startsWith("HTTP/1.1 401");
      assertThat(http(port, line + "\r\n" + AUTHORIZATION + "x")).startsWith("HTTP/1.1 401");
    }
    assertThat(http(port, "GET /console HTTP/1.1")).contains("302", "Location: console/");
    assertThat(http(port, "GET /console/ HTTP/1.1")).contains("200 OK", "default-src 'self'");
    assertThat(
            http(
                port, "PUT /console/policy HTTP/1.1\r\nContent-Length: 99999\r\nConnection: close"))
        .startsWith("HTTP/1.1 413");
    assertThat(call(start(tracker()), "GET /console/policy", ""))
        .contains("404", "--console-token");
  }

  @Test
  void aPolicySurvivesARestartHoweverItsFileIsSaved() throws Exception {
    try (TrackerServer first = operated("a").start()) {
      patch(first.port(), "?stream=caf%C3%A9", "{'p2p':false}");
    }
    Path file = folder.resolve("a.json");
    Files.writeString(file, Files.readString(file).replace("\n", "\r\n"), StandardCharsets.UTF_16);

    JsonNode terms = connect(start(operated("a"))).ask(message("watch", "caf\u00e9"));

    assertThat(terms.get("policy")).isEqualTo(json("{'p2p':false}"));
  }

  @Test
  void aDamagedFileStopsTheStartAndIsLeftAlone() throws Exception {
    String text = "{\"*\":{\"at\":1,\"policy\":{\"p2b\":false}}}";
    Path file = Files.writeString(folder.resolve("a.json"), text);

    assertThatThrownBy(() -> operated("a").start()).hasMessageContainingAll("a.json", "p2b");
    assertThat(file).hasContent(text);
  }

  @Test
  void theSwitchWorksWhileItsFileCannotBeWrittenAndIsSavedLater() throws Exception {
    int port = start(operated("a"));
    TestSocket news = viewer(port, "news");
    Path obstacle = Files.createDirectory(folder.resolve("a.json.new"));

    assertThat(call(port, "PUT /console/policy", "{'p2p':false}")).contains("\"saved\":false");
    assertThat(news.reply().get("policy")).isEqualTo(json("{'p2p':false}"));
    assertThat(http(port, "GET /ready HTTP/1.1")).contains("503", "policy-file");

    Files.delete(obstacle);
    await().until(() -> get(port, "policy").get("saved").asBoolean());
    assertThat(folder.resolve("a.json")).content().contains("\"p2p\":false");
  }
}
