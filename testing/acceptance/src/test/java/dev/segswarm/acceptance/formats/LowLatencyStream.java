package dev.segswarm.acceptance.formats;

import static dev.segswarm.acceptance.formats.LiveEncoder.PARTS_PER_SEGMENT;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Serves a live encoder as low-latency HLS (parts, preload hints, blocking reloads, delta updates)
 * and as low-latency DASH (segments that are sent chunk by chunk while they are made).
 */
public final class LowLatencyStream implements AutoCloseable {
  private static final Pattern MEDIA = Pattern.compile("/(part|segment)(\\d+)\\.m4s");
  private static final int SEGMENTS_WITH_PARTS = 3;
  private static final int SEGMENTS_NEVER_SKIPPED = 6;
  private static final String MASTER =
      """
      #EXTM3U
      #EXT-X-STREAM-INF:BANDWIDTH=400000,RESOLUTION=192x108,CODECS="avc1.42c00b"
      media.m3u8
      """;
  private static final String PLAYLIST_HEAD =
      """
      #EXTM3U
      #EXT-X-VERSION:9
      #EXT-X-TARGETDURATION:2
      #EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=2,CAN-SKIP-UNTIL=12
      #EXT-X-PART-INF:PART-TARGET=0.5
      #EXT-X-MEDIA-SEQUENCE:0
      """;
  private static final String MPD =
      """
      <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-live:2011" type="dynamic"
           availabilityStartTime="%s" minimumUpdatePeriod="PT30S" timeShiftBufferDepth="PT20S" minBufferTime="PT1S">
        <ServiceDescription id="0"><Latency target="2000"/><PlaybackRate min="0.9" max="1.1"/></ServiceDescription>
        <Period id="0" start="PT0S">
          <AdaptationSet contentType="video" mimeType="video/mp4" segmentAlignment="true">
            <SegmentTemplate duration="2" startNumber="0" initialization="init.mp4" media="segment$Number$.m4s"
                availabilityTimeOffset="1.5" availabilityTimeComplete="false"/>
            <Representation id="v" bandwidth="400000" codecs="avc1.42c00b" width="192" height="108"/>
          </AdaptationSet>
        </Period>
        <UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="%s"/>
      </MPD>
      """;

  private static final String TIMELINE_MPD =
      """
      <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-live:2011" type="dynamic"
           availabilityStartTime="%s" publishTime="%s" minimumUpdatePeriod="PT1S" timeShiftBufferDepth="PT20S"
           suggestedPresentationDelay="PT4S" minBufferTime="PT1S">
        <Location>%s</Location>
        <Period id="0" start="PT0S">
          <AdaptationSet contentType="video" mimeType="video/mp4">
            <SegmentTemplate timescale="1" startNumber="%d" initialization="init.mp4" media="segment$Number$.m4s">
              <SegmentTimeline><S t="%d" d="2" r="7"/></SegmentTimeline>
            </SegmentTemplate>
            <Representation id="v" bandwidth="400000" codecs="avc1.42c00b" width="192" height="108"/>
          </AdaptationSet>
        </Period>
        <UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="%s"/>
      </MPD>
      """;

  final LiveEncoder encoder = new LiveEncoder();
  private final Map<Integer, Integer> partsSent = new ConcurrentHashMap<>();
  private final Map<Integer, Integer> segmentsEnded = new ConcurrentHashMap<>();
  private final HttpOrigin origin = new HttpOrigin().forBrowsers().otherwise(this::answer);

  public LowLatencyStream() throws IOException {}

  /**
   * {@code /master.m3u8} or {@code /live.mpd}. {@code /timeline.mpd} lists whole segments, and goes
   * on only at the Location that it names.
   */
  public String url(String path) {
    return origin.url(path);
  }

  /** How often a part was asked for as a whole. */
  int timesSent(int part) {
    return partsSent.getOrDefault(part, 0);
  }

  /** How often a segment was sent to its end. */
  int timesEnded(int segment) {
    return segmentsEnded.getOrDefault(segment, 0);
  }

  @Override
  public void close() {
    origin.close();
  }

  private void answer(HttpExchange exchange) throws IOException, InterruptedException {
    String path = exchange.getRequestURI().getPath();
    switch (path) {
      case "/master.m3u8" -> send(exchange, MASTER.getBytes(UTF_8));
      case "/media.m3u8" ->
          send(exchange, playlist(String.valueOf(exchange.getRequestURI().getQuery())));
      case "/live.mpd" ->
          send(exchange, MPD.formatted(encoder.zero(), url("/time")).getBytes(UTF_8));
      case "/timeline.mpd" ->
          send(exchange, timeline((int) LiveEncoder.HEAD_START.toSeconds() / 2));
      case "/moved.mpd" -> send(exchange, timeline(encoder.published() / PARTS_PER_SEGMENT));
      case "/sequences.mpd" -> send(exchange, sequences());
      case "/patch" ->
          send(exchange, patch(directive(exchange.getRequestURI().getQuery(), "since", 0)));
      case "/time" ->
          send(
              exchange,
              Instant.ofEpochMilli(System.currentTimeMillis()).toString().getBytes(UTF_8));
      case "/init.mp4" -> send(exchange, encoder.init());
      default -> sendMedia(exchange, MEDIA.matcher(asPart(path)));
    }
  }

  private void sendMedia(HttpExchange exchange, Matcher name)
      throws IOException, InterruptedException {
    int parts = name.matches() && name.group(1).equals("segment") ? PARTS_PER_SEGMENT : 1;
    int first = name.matches() ? Integer.parseInt(name.group(2)) * parts : -1;
    if (first < 0 || first > encoder.published() + 1) {
      exchange.sendResponseHeaders(404, -1);
    } else if (parts == 1) {
      if (!exchange.getRequestHeaders().containsKey("Range")) {
        partsSent.merge(first, 1, Integer::sum);
      }
      send(exchange, encoder.awaitPart(first));
    } else {
      exchange.sendResponseHeaders(200, 0);
      for (int part = first; part < first + parts; part++) {
        exchange.getResponseBody().write(encoder.awaitPart(part));
        exchange.getResponseBody().flush();
      }
      segmentsEnded.merge(first / parts, 1, Integer::sum);
    }
  }

  private byte[] timeline(int complete) {
    int first = complete - 8;
    Instant published = encoder.zero().plusSeconds(2L * complete);
    return TIMELINE_MPD
        .formatted(encoder.zero(), published, url("/moved.mpd"), first, 2 * first, url("/time"))
        .getBytes(UTF_8);
  }

  /** Each segment is a sequence of its parts. This MPD never changes, so only patches lead on. */
  private byte[] sequences() {
    int complete = (int) LiveEncoder.HEAD_START.toSeconds() / 2;
    return new String(timeline(complete), UTF_8)
        .replace("<MPD ", "<MPD id=\"live\" ")
        .replaceFirst(
            "<Location>.*</Location>",
            "<PatchLocation>patch?since=" + complete + "</PatchLocation>")
        .replace("timescale=\"1\"", "timescale=\"10\"")
        .replaceFirst(
            "<S t=\"(\\d+)\" d=\"2\"", "<S t=\"$1\\0\" d=\"20\" k=\"" + PARTS_PER_SEGMENT + "\"")
        .replace("segment$Number$", "sub$Number$-$SubNumber$")
        .getBytes(UTF_8);
  }

  private byte[] patch(int since) {
    int complete = encoder.published() / PARTS_PER_SEGMENT;
    return """
        <Patch mpdId="live" originalPublishTime="%s" publishTime="%s">
          <replace sel="/MPD/PatchLocation/text()">patch?since=%d</replace>
          <add sel="/MPD/Period/AdaptationSet/SegmentTemplate/SegmentTimeline">%s</add>
        </Patch>
        """
        .formatted(
            encoder.zero().plusSeconds(2L * since),
            encoder.zero().plusSeconds(2L * complete),
            complete,
            ("<S d=\"20\" k=\"" + PARTS_PER_SEGMENT + "\"/>").repeat(complete - since))
        .getBytes(UTF_8);
  }

  private static String asPart(String path) {
    Matcher name = Pattern.compile("/sub(\\d+)-(\\d)\\.m4s").matcher(path);
    return !name.matches()
        ? path
        : "/part"
            + (Integer.parseInt(name.group(1)) * PARTS_PER_SEGMENT
                + Integer.parseInt(name.group(2))
                - 1)
            + ".m4s";
  }

  private byte[] playlist(String query) throws InterruptedException {
    int sequence = directive(query, "_HLS_msn", -1);
    if (sequence >= 0) {
      int part = Math.min(directive(query, "_HLS_part", PARTS_PER_SEGMENT - 1), PARTS_PER_SEGMENT);
      encoder.awaitPart(sequence * PARTS_PER_SEGMENT + part);
    }
    int published = encoder.published();
    int complete = published / PARTS_PER_SEGMENT;
    int skipped = query.contains("_HLS_skip=") ? complete - SEGMENTS_NEVER_SKIPPED : 0;
    StringBuilder text = new StringBuilder(PLAYLIST_HEAD);
    text.append(
            skipped > 0 ? "#EXT-X-SKIP:SKIPPED-SEGMENTS=" + skipped : "#EXT-X-MAP:URI=\"init.mp4\"")
        .append('\n');
    for (int part = skipped * PARTS_PER_SEGMENT; part < published; part++) {
      int segment = part / PARTS_PER_SEGMENT;
      if (part % PARTS_PER_SEGMENT == 0) {
        text.append("#EXT-X-PROGRAM-DATE-TIME:" + encoder.zero().plusSeconds(2L * segment) + "\n");
      }
      if (segment >= complete - SEGMENTS_WITH_PARTS) {
        text.append("#EXT-X-PART:DURATION=0.5,URI=\"part" + part + ".m4s\"");
        text.append(part % 2 == 0 ? ",INDEPENDENT=YES\n" : "\n");
      }
      if ((part + 1) % PARTS_PER_SEGMENT == 0) {
        text.append("#EXTINF:2,\nsegment" + segment + ".m4s\n");
      }
    }
    return (text + "#EXT-X-PRELOAD-HINT:TYPE=PART,URI=\"part" + published + ".m4s\"\n")
        .getBytes(UTF_8);
  }

  private static int directive(String query, String name, int fallback) {
    Matcher found = Pattern.compile(name + "=(\\d+)").matcher(query);
    return found.find() ? Integer.parseInt(found.group(1)) : fallback;
  }

  private static void send(HttpExchange exchange, byte[] body) throws IOException {
    Responses.sendWhole(exchange, 200, body);
  }
}
