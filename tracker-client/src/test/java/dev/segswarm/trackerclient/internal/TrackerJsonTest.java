package dev.segswarm.trackerclient.internal;

import static dev.segswarm.trackerclient.internal.Samples.PEER;
import static dev.segswarm.trackerclient.internal.Samples.SWARM;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrackerJsonTest {
  private static final String OFFER =
      json("{'offer':{'sdp':'v=0','type':'offer','x':[{}]},'offer_id':'$P','peer_id':'$P',$HEAD}");

  @Test
  void anAnnounceHasTheFieldsThatStockTrackersRead() {
    var offers = List.of(new TrackerRequest.Offer(PEER, "v=0\r\n"));

    assertThat(
            TrackerJson.write(
                new TrackerRequest.Announce(
                    SWARM, PEER, TrackerRequest.Event.STARTED, true, 1, 2, offers)))
        .isEqualTo(
            json(
                "{$HEAD,'peer_id':'$P','uploaded':1,'downloaded':2,'left':0,'event':'started',"
                    + "'numwant':1,'offers':[{'offer':{'type':'offer','sdp':'v=0\\r\\n'},'offer_id':'$P'}]}"));
    assertThat(TrackerJson.write(Samples.announce(TrackerRequest.Event.UPDATE)))
        .doesNotContain("event", "left");
  }

  @Test
  void everyByteValueSurvivesInAnId() {
    for (char value = 0; value < 256; value++) {
      String id = String.valueOf(value).repeat(20);
      String text = TrackerJson.write(new TrackerRequest.Answer(id, id, PEER, id, "v=0"));

      assertThat(TrackerJson.read(text)).isEqualTo(new TrackerMessage.Answer(id, id, id, "v=0"));
    }
  }

  @Test
  void fieldsMayComeInAnyOrderAmongUnknownOnes() {
    assertThat(TrackerJson.read(OFFER))
        .isEqualTo(new TrackerMessage.Offer(SWARM, PEER, PEER, "v=0"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'interval':30,'min interval':45 | 45",
        "'complete':0 | 120",
        "'interval':0 | 120",
        "'interval':-5,'incomplete':1 | 120",
        "'interval':1e99 | 3600"
      })
  void theIntervalIsKeptWithinReason(String fields, int seconds) {
    assertThat(TrackerJson.read(json("{$HEAD," + fields + "}")))
        .isInstanceOfSatisfying(
            TrackerMessage.Reply.class, reply -> assertThat(reply.interval()).hasSeconds(seconds));
  }

  @Test
  void aRefusalNamesItsSwarmAndIsOneShortHarmlessLine() {
    String reason = "no\\n\\u001b[2J\\u202e" + "x".repeat(1000);

    assertThat(TrackerJson.read(json("{$HEAD,'failure reason':'" + reason + "'}")))
        .isEqualTo(new TrackerMessage.Refusal(SWARM, "no  [2J " + "x".repeat(192) + "..."));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[]",
        "null",
        "{",
        "{$HEAD}",
        "{$HEAD,'interval':1} {}",
        "{'action':'scrape','info_hash':'$P','interval':1}",
        "{'action':'announce','info_hash':'short','interval':1}",
        "{$HEAD,'peer_id':'€0123456789012345678','offer_id':'$P','offer':{'sdp':''}}",
        "{$HEAD,'peer_id':'$P','offer_id':'$P','offer':'v=0'}",
        "{$HEAD,'interval':1,'x':[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]}"
      })
  void whatIsMalformedOrUselessIsIgnored(String text) {
    assertThat(TrackerJson.read(json(text))).isNull();
  }

  static Stream<String> seeds() {
    return Stream.of(
        OFFER,
        OFFER.replace("\"offer\"", "\"answer\""),
        Samples.REPLY_TEXT,
        json("{$HEAD,'failure reason':'no'}"));
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "60s")
  void anyTextIsIgnoredOrGivesASoundMessage(String text) {
    TrackerMessage message = TrackerJson.read(text == null ? "" : text);

    if (message instanceof TrackerMessage.Reply reply) {
      assertIds(reply.infoHash());
      assertThat(reply.interval()).isBetween(Duration.ofSeconds(1), Duration.ofHours(1));
      assertThat(Math.min(reply.complete(), reply.incomplete())).isNotNegative();
    } else if (message instanceof TrackerMessage.Offer offer) {
      assertIds(offer.infoHash(), offer.peerId(), offer.offerId());
    } else if (message instanceof TrackerMessage.Answer answer) {
      assertIds(answer.infoHash(), answer.peerId(), answer.offerId());
      var again =
          new TrackerRequest.Answer(
              answer.infoHash(), answer.peerId(), PEER, answer.offerId(), answer.sdp());
      assertThat(TrackerJson.read(TrackerJson.write(again))).isEqualTo(answer);
    } else if (message instanceof TrackerMessage.Refusal refusal) {
      assertThat(refusal.reason()).matches("[^\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]{0,203}");
    }
  }

  private static void assertIds(String... ids) {
    assertThat(ids).allMatch(id -> id.matches("[\\x00-\\xFF]{20}"));
  }

  private static String json(String pattern) {
    return pattern
        .replace("$HEAD", "'action':'announce','info_hash':'" + SWARM + "'")
        .replace("$P", PEER)
        .replace('\'', '"');
  }
}
