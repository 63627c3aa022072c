package dev.segswarm.web.internal.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Dates;
import dev.segswarm.common.internal.Hex;
import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.transport.Dialect;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.teavm.jso.JSExport;

/**
 * Uses each stand-in for the JDK, and names a stream's swarms. It runs on a JVM and as a script.
 */
public final class Probe {
  private static final List<String> PATTERNS =
      List.of(
          "(?i)bytes= *(\\d{0,18})-(\\d{0,18}) *",
          "([\\w.-]++)(?:=((?:\"(?:[^\"\\\\]++|\\\\.)*+\"|[^,\"]++)*+))?",
          "a++a|(?>b*)b|(?<word>[a-z]+?)\\b",
          "//(?:[^/?#]*@)?(?:\\[[^]]*]|[^:/?#]*)",
          "\\p{XDigit}{2}|[\\p{C}\\p{Z}]+",
          "\\{[bB]itrate}|\\Q$.\\E|\\-",
          "(?s).\\z",
          "[,\\s]",
          "x*");
  private static final List<String> TEXTS =
      List.of(
          "",
          "BYTES=0-499",
          "bl=21,sid=\"a\\\",b\"",
          "aaa bbb c",
          "http://u@[::1]:8/{Bitrate}$.-",
          ",a\u00a0é😀,\t\n");
  private static final List<String> MANIFESTS =
      List.of(
          """
          #EXTM3U
          #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="Türkçe",LANGUAGE="tr",URI="tr.m3u8"
          #EXT-X-STREAM-INF:BANDWIDTH=800000,CODECS="avc1.66.30,mp4a.40.2",FRAME-RATE=29.970,AUDIO="a"
          low.m3u8
          """,
          """
          #EXTM3U
          #EXT-X-TARGETDURATION:2
          #EXT-X-MEDIA-SEQUENCE:9007199254740
          #EXT-X-PROGRAM-DATE-TIME:2024-02-29T23:59:59.999+05:30
          #EXTINF:1.9999995,
          a b.ts?t=%7E
          """,
          """
          <MPD type="static" mediaPresentationDuration="PT0H1M0.123456789S"><Period start="PT0.5S">
          <AdaptationSet mimeType="video/mp4" frameRate="30000/1001">
          <SegmentTemplate timescale="90000" duration="180180" media="$RepresentationID$/$Number%05d$.m4s"/>
          <Representation id="v&amp;1" bandwidth="300000" codecs="avc1.42c00b" width="192" height="108"/>
          </AdaptationSet></Period></MPD>
          """,
          """
          <SmoothStreamingMedia Duration="40000000"><StreamIndex Type="video" Url="Q({bitrate})/F(v={start time})">
          <QualityLevel Bitrate="300000" FourCC="H264" CodecPrivateData="000000016742c00b"/>
          <c d="20000001" r="2"/></StreamIndex></SmoothStreamingMedia>
          """);

  private final StringBuilder out = new StringBuilder();

  private Probe() {}

  @JSExport
  public static String results() {
    Probe probe = new Probe();
    PATTERNS.forEach(pattern -> TEXTS.forEach(text -> probe.match(pattern, text)));
    TEXTS.forEach(probe::text);
    probe.numbers();
    probe.times();
    MANIFESTS.forEach(manifest -> probe.print(() -> describe(manifest)));
    return probe.out.toString();
  }

  private void match(String pattern, String text) {
    Matcher matcher = Pattern.compile(pattern).matcher(text);
    print(
        () ->
            matcher.matches()
                + " "
                + matcher.lookingAt()
                + " "
                + Arrays.toString(text.split(pattern.equals("x*") ? "," : pattern)));
    print(
        () ->
            pattern.equals("x*")
                ? "ab".replaceAll(pattern, "-")
                : text.replaceAll(pattern, "<$0\\$>"));
    print(
        () ->
            Pattern.compile(pattern)
                .matcher(text.replace("😀", ""))
                .results()
                .map(
                    found ->
                        found.start(found.groupCount())
                            + "-"
                            + found.end()
                            + found.group(found.groupCount()))
                .collect(Collectors.joining("|")));
  }

  private void text(String text) {
    print(() -> text.isBlank() + " " + text.lines().count() + text.toUpperCase(Locale.ROOT));
    print(() -> Hex.of(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8))));
    print(() -> new String(text.getBytes(UTF_8), StandardCharsets.ISO_8859_1));
    print(
        () ->
            text.codePoints()
                .mapToObj(c -> "" + Character.getType(c))
                .collect(Collectors.joining(",")));
    print(
        () ->
            TextDecoder.decode(
                new byte[] {(byte) 0xFF, (byte) 0xFE, 'a', 0, (byte) text.length(), 1}));
    print(
        () ->
            HttpUrls.parse(
                "https://u:p@bücher.example:8443/" + text.strip().replace("\u00a0", "")));
    print(() -> HttpUrls.parse(text).getHost());
    print(
        () ->
            Stream.of("", text, "").collect(Collectors.joining("/"))
                + String.join("/", List.of("", text))
                + String.join("/", "", text));
  }

  private void numbers() {
    for (String text :
        List.of(
            "0",
            "-0",
            " 29.970 ",
            "1e7",
            ".001",
            "0.00012",
            "1.5f",
            "NaN",
            "1e400",
            "",
            "0x",
            "1,5")) {
      print(() -> Double.parseDouble(text) + " " + Double.toString(Double.parseDouble(text) / 3));
      print(() -> Long.parseLong(text));
    }
    ByteBuffer buffer = ByteBuffer.wrap(new byte[] {1, 2, 3, 4, 5}).position(3);
    print(() -> buffer.slice(1, 2).getShort() + " " + buffer.position());
    print(() -> buffer.slice(4, 2));
    print(() -> (new int[1])[buffer.position()]);
    print(() -> Objects.toString(new HashMap<String, String>().get("absent").length()));
  }

  private void times() {
    for (Duration time :
        List.of(
            Duration.ofNanos(1),
            Duration.ofMillis(-1500),
            Duration.ofDays(60_000).plusNanos(7000))) {
      print(
          () ->
              time.multipliedBy(3)
                  + " "
                  + time.dividedBy(7)
                  + " "
                  + time.dividedBy(-2)
                  + " "
                  + time.toSeconds());
      Instant instant = Instant.EPOCH.plus(time);
      print(
          () ->
              instant
                  + " "
                  + Dates.toHttp(instant)
                  + Duration.between(instant.minus(time), instant));
    }
  }

  private static String describe(String text) throws Exception {
    Manifest manifest =
        ManifestReader.read(text.getBytes(UTF_8), "https://CDN.example/x/top?token=1");
    StreamIdentity identity = StreamIdentity.of(manifest, manifest.url(), null);
    StringJoiner words = new StringJoiner(" ");
    for (Rendition rendition : manifest.renditions()) {
      String swarm = identity.rendition(rendition, null).streamSwarmId(Dialect.V2_3).orElseThrow();
      words.add(rendition.id()).add(swarm).add(Dialect.V2_3.infoHash(swarm));
      for (MediaSegment segment : rendition.segments(Instant.EPOCH)) {
        words.add(segment.number() + segment.url() + segment.start() + segment.dateTime());
      }
    }
    return words.toString();
  }

  private void print(Callable<Object> result) {
    String text;
    try {
      text = String.valueOf(result.call());
    } catch (Exception e) {
      text = "it throws";
    }
    text.chars().forEach(c -> out.append(c < ' ' || c > '~' ? "\\" + c : String.valueOf((char) c)));
    out.append('\n');
  }
}
