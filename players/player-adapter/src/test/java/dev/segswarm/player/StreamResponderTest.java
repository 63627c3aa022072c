package dev.segswarm.player;

import static dev.segswarm.core.internal.Nanos.SECOND;
import static dev.segswarm.player.VirtualOrigin.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Playbacks;
import dev.segswarm.player.internal.PlayerRequest;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.RequestTarget;
import dev.segswarm.player.internal.ResponseRewriter;
import dev.segswarm.player.internal.ResponseSink;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamResponder;
import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A player that asks for the origin's own URLs, as one in a browser does. */
class StreamResponderTest extends StreamFixture {
  private static final String MPD =
      """
      <MPD type="static" mediaPresentationDuration="PT2H"><Period>%s
        <AdaptationSet mimeType="video/mp4">%s
          <Representation id="low" bandwidth="1000">%s</Representation>
        </AdaptationSet>
      </Period></MPD>""";

  private final Engine engine = node.unwrap(Engine.class);
  private @Nullable StreamResponder responder;

  @Test
  void aManifestKeepsItsUrlsAndSaysWhereItCameFrom() throws LoadException {
    String url = serve(vod(3));

    Response manifest = get(url + "?CMCD=sid%3D%22a%22");

    assertThat(manifest.status).isEqualTo(200);
    assertThat(manifest.url).isEqualTo(url);
    assertThat(manifest.headers).containsEntry("content-type", "application/vnd.apple.mpegurl");
    assertThat(manifest.text()).isEqualTo(playlist("%d.ts", 0, 3, true).strip());
  }

  @Test
  void aListedSegmentGoesThroughTheLoader() throws LoadException {
    get(serve(vod(12)));

    assertSharedSegment("9.ts");
    assertSharedSegment("10.ts");
  }

  @Test
  void aReportedPlayheadCountsOnlyWithinWhatThePlayerHasAskedFor() throws LoadException {
    get(serve(vod(12)));
    List.of("4.ts", "5.ts", "6.ts").forEach(name -> get(VirtualOrigin.ROOT + name));
    Playbacks playbacks = Objects.requireNonNull(responder).session().playbacks();

    playbacks.playheadOverHttp(9 * SECOND, 0);
    run(4);
    playbacks.playheadOverHttp(SECOND, 1);
    playbacks.playheadOverHttp(20 * SECOND, 1);

    assertThat(playbacks.position()).hasValue(9 * SECOND);
  }

  @Test
  void segmentsAreFoundThoughTheirNamesAreInNoOrder() throws LoadException {
    String list = playlist("%d.ts", 0, 3, true).replace("0.ts", "zebra.ts").replace("2.ts", "a.ts");
    get(serve(origin.put("v.m3u8", list)));

    assertSharedSegment("zebra.ts");
    assertSharedSegment("a.ts");
  }

  @Test
  void aVariantsPlaylistLeadsToItsSegmentsItsInitializationSegmentAndItsKey() throws LoadException {
    String tags = "#EXT-X-MAP:URI=\"init.mp4\"\n#EXT-X-KEY:METHOD=AES-128,URI=\"key\"\n#EXTINF";
    origin.put("hi/v.m3u8", playlist("%d.m4s", 0, 3, true).replaceFirst("#EXTINF", tags));
    get(serve(origin.put("m.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\nhi/v.m3u8\n")));

    assertThat(get(ROOT + "hi/v.m3u8").text()).contains("2.m4s");
    assertThat(get(ROOT + "hi/key").text()).isEqualTo("hi/key");
    assertSharedSegment("hi/1.m4s");
    get(ROOT + "hi/init.mp4");
    assertThat(get(ROOT + "hi/init.mp4").text()).isEqualTo("hi/init.mp4");

    assertThat(asked("hi/key")).extracting(OriginRequest::kind).containsExactly(RequestKind.KEY);
    assertThat(asked("hi/init.mp4")).hasSize(1);
  }

  @Test
  void aSegmentIsKnownByTheTokenThatThePlayerWasSent() throws LoadException {
    String url = origin.put("v.m3u8", () -> playlist("%d.ts?t=" + origin.log.size(), 0, 3, true));
    String sent = get(serve(url)).text().lines().filter(l -> l.startsWith("1.ts")).findAny().get();
    run(61);
    responder().session().fresh(Hints.NONE, Reply.ignored());
    run(1);

    assertThat(new String(responder().session().top().bytes(), UTF_8)).doesNotContain(sent);
    assertThat(get(ROOT + sent).text()).isEqualTo("1.ts");
    assertThat(asked("1.ts")).extracting(OriginRequest::kind).containsExactly(RequestKind.SEGMENT);
  }

  @Test
  void anotherQueryIsAnotherResource() throws LoadException {
    get(serve(origin.put("v.m3u8", playlist("%d.ts?track=video", 0, 1, true))));
    origin.texts.put("0.ts", VirtualOrigin.Asked::target);

    assertThat(get(ROOT + "0.ts?track=video").text()).isEqualTo("0.ts?track=video");
    assertThat(get(ROOT + "0.ts?track=audio").text()).isEqualTo("0.ts?track=audio");
  }

  @Test
  void aRangeOfOneFileIsASegmentOrAPart() throws LoadException {
    origin.put("all.mp4", "0123456789abcdef");
    String list =
        """
        #EXTM3U
        #EXT-X-TARGETDURATION:2
        #EXT-X-PART-INF:PART-TARGET=1
        #EXT-X-MAP:URI="all.mp4",BYTERANGE="4@0"
        #EXT-X-PART:DURATION=1,URI="all.mp4",BYTERANGE="4@4"
        #EXT-X-PART:DURATION=1,URI="all.mp4",BYTERANGE="4@8"
        #EXTINF:2,
        #EXT-X-BYTERANGE:8@4
        all.mp4
        #EXT-X-PART:DURATION=1,URI="all.mp4",BYTERANGE="4@12"
        """;
    get(serve(origin.put("v.m3u8", list)));

    assertThat(get(ROOT + "all.mp4", "bytes=0-3").text()).isEqualTo("0123");
    assertThat(get(ROOT + "all.mp4", "bytes=4-7").text()).isEqualTo("4567");
    assertThat(asked("all.mp4")).extracting(OriginRequest::range).doesNotContain(range(4, 8));
    Response segment = get(ROOT + "all.mp4", "bytes=4-11");

    assertThat(segment.status).isEqualTo(206);
    assertThat(segment.text()).isEqualTo("456789ab");
    assertThat(asked("all.mp4")).extracting(OriginRequest::range).containsOnlyOnce(range(4, 8));
    assertThat(asked("all.mp4")).extracting(OriginRequest::kind).containsOnly(RequestKind.SEGMENT);
  }

  @Test
  void aBlockingReloadIsAnsweredWhenTheSegmentIsPublished() throws LoadException {
    String control = "#EXTM3U\n#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES";
    Supplier<String> list =
        () -> playlist("%d.ts", 0, 3 + (int) (seconds() / 2), false).replace("#EXTM3U", control);
    String url = serve(origin.put("v.m3u8", list));
    get(url);

    assertThat(get(url + "?_HLS_msn=3").text()).endsWith("3.ts");
    assertThat(seconds()).isBetween(2.0, 2.5);
  }

  @Test
  void aTemplatesSegmentsAreFoundOnEitherServer() throws LoadException {
    String bases = "<BaseURL>a/</BaseURL><BaseURL>backup/</BaseURL>";
    String template =
        "<SegmentTemplate duration=\"2\" initialization=\"i.mp4\" media=\"$Number$.m4s\"/>";
    get(serve(origin.put("s.mpd", MPD.formatted(bases, template, ""))));

    assertThat(get(ROOT + "a/i.mp4").text()).isEqualTo("a/i.mp4");
    assertSharedSegment("a/999.m4s");
    assertThat(get(ROOT + "backup/999.m4s").text()).isEqualTo("a/999.m4s");
  }

  @Test
  void aRangeOfAnIndexedFileMaySpanItsHeaderAndItsSegments() throws LoadException {
    ByteBuffer sidx = ByteBuffer.allocate(56).putInt(56).put("sidx".getBytes(UTF_8));
    sidx.putInt(0).putInt(1).putInt(1).putInt(0).putInt(0).putInt(2);
    sidx.putInt(4).putInt(2).putInt(0).putInt(4).putInt(2).putInt(0);
    origin.put("f.mp4", "init" + new String(sidx.array(), UTF_8) + "AAAABBBB");
    String file = "<BaseURL>f.mp4</BaseURL><SegmentBase indexRange=\"4-59\"/>";
    get(serve(origin.put("s.mpd", MPD.formatted("", "", file))));

    Response whole = get(ROOT + "f.mp4");

    assertThat(whole.length).isEqualTo(68);
    assertThat(whole.text()).startsWith("init").endsWith("AAAABBBB");
    assertThat(get(ROOT + "f.mp4", "bytes=64-67").text()).isEqualTo("BBBB");
    assertThat(asked("f.mp4")).extracting(OriginRequest::range).containsOnlyOnce(range(64, 4));
  }

  @Test
  void whatNoManifestNamesIsPassedOnWithThePlayersCredentials() throws LoadException {
    serve(vod(1));
    origin.put("poster.png", "picture");
    Response poster = new Response();
    Map<String, String> credentials = Map.of("Authorization", "Bearer x");
    Map<String, String> range = Map.of("range", "bytes=1-3");

    responder().answer(new PlayerRequest(ROOT + "poster.png", false, range, credentials), poster);
    runUntil(() -> poster.over);

    assertThat(poster.status).isEqualTo(206);
    assertThat(poster.headers).containsEntry("content-range", "bytes 1-3/7");
    assertThat(poster.text()).isEqualTo("ict");
    assertThat(asked("poster.png").get(0).headers()).containsAllEntriesOf(credentials);
  }

  @Test
  void theOriginsStatusReachesThePlayerAndAnUnreadableManifestStopsNothingElse()
      throws LoadException {
    String url = serve(vod(1));
    origin.faults = asked -> asked.path().equals("v.m3u8") ? 403 : 0;

    assertThat(get(url).status).isEqualTo(403);
    assertThat(get(ROOT + "0.ts").text()).isEqualTo("0.ts");
  }

  @Test
  void bytesComeAsTheyArriveAndEndWithACancel() throws LoadException {
    get(serve(vod(1)));
    origin.sizes = path -> 1_000_000;
    origin.bitsPerSecond = 1_000_000;
    Response segment = new Response();

    Cancellable request = responder().answer(request(ROOT + "0.ts", Map.of()), segment);
    runUntil(() -> !segment.runs.isEmpty());
    request.cancel();
    int runs = segment.runs.size();
    run(30);

    assertThat(segment.length).isEqualTo(1_000_000);
    assertThat(segment.runs).hasSize(runs);
    assertThat(segment.over).isFalse();
  }

  @Test
  void aClosedStreamFailsItsRequests() throws LoadException {
    get(serve(vod(1)));

    responder().session().close();

    assertThat(get(ROOT + "0.ts").status).isEqualTo(503);
  }

  @Test
  void aRewriterThatThrowsFailsOnlyItsOwnRequest() throws LoadException {
    String url = serve(vod(1));
    Response broken = new Response();
    ResponseRewriter throwing =
        (manifest, id, edition) -> {
          throw new IllegalStateException("broken");
        };

    responder().answer(request("/m", Map.of()), new RequestTarget.TopManifest(), throwing, broken);

    assertThat(get(url).status).isEqualTo(200);
    assertThat(broken.fault).hasMessage("broken");
  }

  /** A segment that the loader knows is cached, so the origin is asked for it only once. */
  private void assertSharedSegment(String path) {
    assertThat(get(ROOT + path).text()).isEqualTo(path);
    assertThat(get(ROOT + path).text()).isEqualTo(path);
    assertThat(asked(path)).extracting(OriginRequest::kind).containsExactly(RequestKind.SEGMENT);
  }

  private String serve(String url) throws LoadException {
    responder = new StreamResponder(engine, Source.onWeb(engine, url, null));
    return url;
  }

  private StreamResponder responder() {
    return Objects.requireNonNull(responder);
  }

  private List<OriginRequest> asked(String path) {
    return origin.log.stream().filter(a -> a.path().equals(path)).map(a -> a.request()).toList();
  }

  private Response get(String url) {
    return get(request(url, Map.of()));
  }

  private Response get(String url, String range) {
    return get(request(url, Map.of("range", range)));
  }

  private Response get(PlayerRequest request) {
    Response response = new Response();
    responder().answer(request, response);
    runUntil(() -> response.over);
    assertThat(response.fault).isNull();
    return response;
  }

  private static PlayerRequest request(String url, Map<String, String> headers) {
    return new PlayerRequest(url, false, headers, Map.of());
  }

  private static ByteRange range(long offset, long length) {
    return ByteRange.ofLength(offset, length);
  }

  private static final class Response implements ResponseSink {
    final List<SegmentBytes> runs = new ArrayList<>();
    int status;
    String url = "";
    Map<String, String> headers = Map.of();
    long length;
    boolean over;
    @Nullable RuntimeException fault;

    String text() {
      return name(SegmentBytes.concat(runs));
    }

    @Override
    public void onHead(int status, String url, Map<String, String> headers, long length) {
      this.status = status;
      this.url = url;
      this.headers = headers;
      this.length = length;
    }

    @Override
    public void onData(SegmentBytes data) {
      runs.add(data);
    }

    @Override
    public void onComplete() {
      over = true;
    }

    @Override
    public void onFailure(int status, LoadException failure) {
      this.status = status;
      over = true;
    }

    @Override
    public void onFault(RuntimeException fault) {
      this.fault = fault;
      over = true;
    }
  }
}
