package dev.segswarm.manifest.internal.dash;

import static dev.segswarm.manifest.internal.Samples.FOLDER;
import static dev.segswarm.manifest.internal.Samples.GATEWAY;
import static dev.segswarm.manifest.internal.Samples.URL;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.text;
import static dev.segswarm.manifest.internal.dash.Mpds.LIVE;
import static dev.segswarm.manifest.internal.dash.Mpds.ZERO;
import static dev.segswarm.manifest.internal.dash.Mpds.timeline;
import static dev.segswarm.manifest.internal.dash.Mpds.video;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Refresh;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Traits;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DashDocumentTest {
  private static final String PROTECTION =
      "<ContentProtection cenc:default_KID='1'><!-- <BaseURL> --><cenc:pssh>AAAA</cenc:pssh></ContentProtection>";
  private static final String SHOW =
      """
      <?xml version="1.0"?>
      <MPD type="dynamic" availabilityStartTime="2026-01-01T00:00:00" minimumUpdatePeriod="PT1M0.5S">
        <Location>next.mpd?a=1&amp;b=2</Location>
        <PatchLocation>patch.mpp</PatchLocation>
        <ServiceDescription><Latency target="3500"/></ServiceDescription>
        <BaseURL availabilityTimeOffset="1.5">https://cdn.test/</BaseURL>
        <Period id="p" start="PT0S">
          <AdaptationSet id="1" mimeType="video/mp4" frameRate="30000/1001">
            %s
            <InbandEventStream schemeIdUri="urn:scte:scte35:2013:bin"/>
            <SegmentTemplate duration="2" initialization="$RepresentationID$.mp4" media="$RepresentationID$/$Number%%05d$.m4s?t=1"/>
            <Representation id="low" bandwidth="1" width="320" height="180"/>
            <Representation id="low" bandwidth="2"></Representation>
          </AdaptationSet>
          <AdaptationSet id="2" lang="en" codecs="ec-3">
            <Role value="main"/><Label>English &lt;5.1></Label>
            <AudioChannelConfiguration schemeIdUri="tag:dolby.com,2014:dash:audio_channel_configuration:2011" value="F801"/>
            <Representation id="a"><SegmentList duration="2" startNumber="4"><SegmentURL media="a4.aac"/></SegmentList></Representation>
          </AdaptationSet>
          <AdaptationSet mimeType="text/vtt"><Representation id="s"><BaseURL>en.vtt</BaseURL></Representation></AdaptationSet>
          <AdaptationSet mimeType="image/jpeg"><Representation id="i"/></AdaptationSet>
          <AdaptationSet><EssentialProperty schemeIdUri="http://dashif.org/guidelines/trickmode"/><Representation id="f"/></AdaptationSet>
          <Preselection preselectionComponents="2"/>
        </Period>
        <UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-head:2014" value="/time"/>
      </MPD>
      """
          .formatted(PROTECTION);

  @Test
  void tracksAndRefreshHintsAreRead() throws Exception {
    Manifest mpd = read(SHOW);

    assertThat(mpd.renditions())
        .extracting(r -> r.type().name())
        .containsExactly("VIDEO", "VIDEO", "AUDIO", "TEXT", "THUMBNAIL", "TRICK");
    assertThat(mpd.renditions().get(0).traits().frameRate()).isEqualTo(30000 / 1001.0);
    assertThat(mpd.renditions().get(2).traits())
        .isEqualTo(
            new Traits(
                0, "ec-3", "", 0, 0, 0, "", "en", "6", "English <5.1>", List.of("main"), true));
    assertThat(mpd.refresh())
        .isEqualTo(
            new Refresh(
                Duration.ofSeconds(2),
                Duration.ofMillis(60_500),
                FOLDER + "next.mpd?a=1&b=2",
                Duration.ofMillis(3500),
                ZERO,
                List.of(
                    new Refresh.TimeSource(
                        Refresh.TimeSource.Method.DATE_HEADER, "https://origin.test/time"))));
  }

  @Test
  void rewritingLeavesNoWayToTheOriginAndAllElseAsItIs() throws Exception {
    assertThat(rewritten(read(SHOW)))
        .contains(PROTECTION, "<InbandEventStream schemeIdUri=\"urn:scte:scte35:2013:bin\"/>")
        .contains("<Location>/location.mpd</Location>", "value=\"/time\"")
        .contains("initialization=\"init.mp4\" media=\"n$Number$.m4s\"", "media=\"n4.aac\"")
        .doesNotContain("cdn.test", "patch.mpp", "t=1", "en.vtt");
  }

  @Test
  void whatAPlayerAsksForLeadsBackToTheOrigin() throws Exception {
    Manifest mpd = read(SHOW);
    Manifest seen = read(rewritten(mpd));
    Instant now = ZERO.plusSeconds(9);

    for (int i = 0; i < 4; i++) {
      Rendition original = mpd.renditions().get(i);
      assertThat(seen.renditions().get(i).segments(now))
          .isNotEmpty()
          .extracting(segment -> locate(mpd, segment.url()))
          .isEqualTo(
              original.segments(now).stream().map(s -> new Located.Media(original, s)).toList());
    }
    assertThat(locate(mpd, seen.renditions().get(1).init().url()))
        .isEqualTo(
            new Located.Header(
                mpd.renditions().get(1), Resource.of("https://cdn.test/low.mp4", null)));
    assertThat(seen.renditions().get(0).availabilityTimeOffset())
        .isEqualTo(Duration.ofMillis(1500));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "n0.m4s", "n99.m4s", "n-1.m4s", "../n1.m4s", "file.mp4", "init", "t1", "xn1"})
  void otherPathsLeadNowhere(String name) throws Exception {
    Manifest mpd =
        read(
            video(
                "mediaPresentationDuration='PT4S'",
                "<SegmentTemplate media='$Number$' duration='2'/>"));

    assertThat(mpd.locate(mpd.renditions().get(0).id() + "/" + name)).isNull();
  }

  @Test
  void aLivePlayerMayBeAheadOfTheManifest() throws Exception {
    Manifest mpd = read(video(LIVE, timeline("media='$Time$.m4s'", "<S t='100' d='2'/>")));

    Located ahead = mpd.locate(mpd.renditions().get(0).id() + "/t102.m4s");

    assertThat(((Located.Media) ahead).segment())
        .extracting(MediaSegment::number, MediaSegment::url)
        .containsExactly(204L, FOLDER + "102.m4s");
  }

  @Test
  void aFilteredMpdKeepsIdsAndNoEmptySet() throws Exception {
    Manifest mpd = read(SHOW);
    String second = mpd.renditions().get(1).id();

    String kept = text(mpd.keep(Set.of(second)));

    assertThat(read(kept).renditions()).extracting(Rendition::id).containsExactly(second);
    assertThat(kept).containsOnlyOnce("<AdaptationSet").doesNotContain("Location", "Preselection");
  }

  @Test
  void remoteElementsAreFetchedByTheCallerAndPutInPlace() throws Exception {
    String text =
        """
        <MPD>
          <Period xlink:href="urn:mpeg:dash:resolve-to-zero:2013" duration="PT9S"/>
          <Period xlink:href="ads"/>
          <Period xlink:href="down" duration="PT1S"/>
        </MPD>""";
    String ad = "<Period duration='PT4S'><AdaptationSet xlink:href='set'/></Period>";
    ReadContext context = ReadContext.of(URL);
    assertThat(read(text, context).pendingLinks()).containsExactly(FOLDER + "ads", FOLDER + "down");

    context =
        context
            .withLink(FOLDER + "ads", ("<?xml version='1.0'?>" + ad + ad).getBytes(UTF_8))
            .withLink(FOLDER + "down", new byte[0]);
    assertThat(read(text, context).pendingLinks()).containsExactly(FOLDER + "set");

    Manifest whole =
        read(
            text,
            context.withLink(
                FOLDER + "set",
                "<AdaptationSet><Representation/></AdaptationSet>".getBytes(UTF_8)));
    assertThat(whole.renditions()).hasSize(2);
    assertThat(whole.duration()).isEqualTo(Duration.ofSeconds(9));
    assertThat(text(whole)).doesNotContain("href");
  }

  @Test
  void aRemoteElementThatLoopsIsRefused() {
    ReadContext context =
        ReadContext.of(URL).withLink(FOLDER + "p", "<Period xlink:href='p'/>".getBytes(UTF_8));

    assertThatThrownBy(() -> read("<MPD><Period xlink:href='p'/></MPD>", context))
        .hasMessageContaining("depth of remote elements is over the limit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "<html><title>Gone</title></html>|1|its URL gave an HTML page titled 'Gone'",
        "<Period><AdaptationSet|1|is remote, and its URL gave",
        "<?xml version='1.0'?>|0|"
      })
  void aRemoteElementThatIsNoneCostsNothingElse(String body, int renditions, String warning)
      throws Exception {
    ReadContext context = ReadContext.of(URL).withLink(FOLDER + "p", body.getBytes(UTF_8));
    String local = "<AdaptationSet><Representation/></AdaptationSet>";

    Manifest mpd = read("<MPD><Period xlink:href='p'>" + local + "</Period></MPD>", context);

    assertThat(mpd.renditions()).hasSize(renditions);
    assertThat(String.join("", mpd.warnings())).contains(warning == null ? "" : warning);
    assertThat(text(mpd)).doesNotContain("href");
  }

  @Test
  void aRepresentationThatCannotBeReadIsLeftOut() throws Exception {
    String set =
        "<AdaptationSet><SegmentTemplate timescale='%s' duration='2' media='$Number$.m4s'/>"
            + "<Representation id='%s'/></AdaptationSet>";
    String mpd = "<MPD mediaPresentationDuration='PT4S'><Period>%s</Period></MPD>";
    String odd = set.formatted("99999999999999", "odd");

    Manifest read = read(mpd.formatted(odd + set.formatted(1, "sound")));

    assertThat(read.renditions()).hasSize(1);
    assertThat(read.warnings()).singleElement().asString().contains("is left out", "timescale");
    assertThat(rewritten(read)).contains("sound").doesNotContain("odd", "9999");
    assertThatThrownBy(() -> read(mpd.formatted(odd))).hasMessageContaining("timescale");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "<!DOCTYPE MPD [<!ENTITY e SYSTEM 'secret.txt'>]><MPD>&e;</MPD>|a DTD is not allowed",
        "<MPD><Period>|Period is never closed; is the file cut off?",
        "<MPD><Period id='1></Period></MPD>|the closing ' is missing",
        "<MPD><Period></MPD>|an end tag for 'MPD', where 'Period' is open"
      })
  void brokenXmlIsRefusedWithItsLine(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .hasMessageStartingWith("line 1: ")
        .hasMessageContaining(message);
  }

  private static Located locate(Manifest mpd, String url) {
    assertThat(url).startsWith(GATEWAY);
    return mpd.locate(url.substring(GATEWAY.length()));
  }
}
