package dev.segswarm.trackerserver.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.segswarm.trackerserver.Messages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestReaderTest {
  private static final String ID = "aaaaaaaaaaaaaaaaaaaa";
  private static final ObjectMapper STRICT =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final RequestReader READER = new RequestReader(20, 500);

  /** Single quotes stand for double ones, and @ for a valid id. */
  private static Request read(String json) {
    return READER.read(
        Slice.of(
            json.replace("@", "'" + ID + "'").replace('\'', '"').getBytes(StandardCharsets.UTF_8)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          []                                                                   | not a JSON object
          {'action':'announce'} x                                              | not a JSON object
          {'a':01}                                                             | not a JSON object
          {'a':[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]}                       | limit of 16
          {}                                                                   | action must be
          {'action':'announce','info_hash':'short','peer_id':@}                | info_hash must be
          {'action':'announce','info_hash':[@],'peer_id':@}                    | info_hash must be
          {'action':'announce','info_hash':@,'peer_id':'aaaaaaaaaaaaaaaaaaa\u0100'} | peer_id must be
          {'action':'announce','info_hash':@,'peer_id':@,'offers':[{}]}        | offers must be
          {'action':'announce','info_hash':@,'peer_id':@,'offers':7}           | offers must be
          {'action':'announce','info_hash':@,'peer_id':@,'answer':{}}          | to_peer_id must be
          {'action':'announce','info_hash':@,'peer_id':@,'answer':{},'to_peer_id':@} | offer_id
          {'action':'scrape'}                                                  | needs info_hash
          {'action':'scrape','info_hash':[@,7]}                                | needs info_hash
          """)
  void aBadMessageGetsItsReason(String json, String reason) {
    assertThat(((Request.Invalid) read(json)).reason()).contains(reason);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'left':0                      | NOTHING
          'left':0.0e3                  | NOTHING
          'left':16384                  | SOME
          'left':null,'offers':null     | UNSAID
          'left':5,'event':'completed'  | NOTHING
          'event':'paused','trackerid':1| UNSAID
          """)
  void onlyNothingLeftMakesASeeder(String fields, Request.Left left) {
    Request request =
        read(" {" + fields + " , 'peer_id' : @,\n'info_hash':@,'\\u0061ction':'announce'} ");

    assertThat(((Request.Announce) request).left()).isEqualTo(left);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"c080", "e08080", "eda080", "f4908080", "f5808080", "80", "c3", "0a", "5c78"})
  void textThatWouldBreakABrowsersSocketIsNeverRelayed(String hex) {
    String bad = new String(HexFormat.of().parseHex(hex), StandardCharsets.ISO_8859_1);
    String answer =
        Messages.answer(ID, ID, ID, ID)
            .set("answer", Messages.parse("{\"sdp\":\"0123456789#0123456789\"}"))
            .toString();

    assertThat(READER.read(Slice.of(answer.getBytes(StandardCharsets.ISO_8859_1))))
        .isInstanceOf(Request.Answer.class);
    assertThat(
            READER.read(Slice.of(answer.replace("#", bad).getBytes(StandardCharsets.ISO_8859_1))))
        .isInstanceOf(Request.Invalid.class);
  }

  @Property(tries = 3000, seed = "1")
  void damagedMessagesAreReadAsJacksonReadsThem(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    byte[] idBytes = new byte[20];
    random.nextBytes(idBytes);
    String id = new String(idBytes, StandardCharsets.ISO_8859_1);
    ObjectNode announce = Messages.announce(id, ID, 2);
    announce.get("offers").forEach(offer -> ((ObjectNode) offer).put("offer_id", id));
    byte[] bytes =
        STRICT.writeValueAsBytes(random.nextBoolean() ? announce : Messages.answer(ID, id, ID, id));
    assertThat(READER.read(Slice.of(bytes))).isNotInstanceOf(Request.Invalid.class);
    for (int damage = random.nextInt(3); damage > 0; damage--) {
      bytes[random.nextInt(bytes.length)] =
          random.nextBoolean() ? (byte) random.nextInt() : bytes[random.nextInt(bytes.length)];
    }

    agreesWithJackson(bytes);
  }

  @FuzzTest(maxDuration = "60s")
  void agreesWithJackson(byte[] bytes) throws IOException {
    Request request = READER.read(Slice.of(bytes));
    JsonNode expected = strictly(Slice.of(bytes));
    var writer = new MessageWriter(Duration.ofMinutes(2));
    if (request instanceof Request.Invalid invalid) {
      JsonNode refusal = strictly(writer.refusal(invalid.infoHash(), invalid.reason()));
      assertThat(refusal.get("failure reason").asText()).isEqualTo(invalid.reason());
      if (expected != null) {
        assertThat(invalid.reason()).doesNotContain("not a JSON object");
      }
    } else if (expected == null) {
      // Jackson has limits of its own on the length of a number.
      assertThat(Slice.of(bytes).toString()).containsPattern("[\\d.eE+-]{1000}");
    } else if (request instanceof Request.Answer answer) {
      JsonNode relayed = strictly(writer.answer(answer));
      for (String field : List.of("action", "info_hash", "peer_id", "offer_id", "answer")) {
        assertThat(relayed.get(field)).isEqualTo(expected.get(field));
      }
    } else if (request instanceof Request.Announce announce) {
      for (int i = 0; i < announce.offers().size(); i++) {
        JsonNode relayed = strictly(writer.offer(announce, announce.copy().offers().get(i)));
        assertThat(relayed.get("info_hash")).isEqualTo(expected.get("info_hash"));
        assertThat(relayed.get("offer")).isEqualTo(expected.get("offers").get(i).get("offer"));
      }
    }
  }

  /** Null unless the bytes are one JSON object in valid UTF-8. */
  private static JsonNode strictly(Slice json) {
    try {
      var bytes = ByteBuffer.wrap(json.bytes(), json.from(), json.length());
      JsonNode tree = STRICT.readTree(StandardCharsets.UTF_8.newDecoder().decode(bytes).toString());
      return tree.isObject() ? tree : null;
    } catch (IOException e) {
      return null;
    }
  }
}
