package dev.segswarm.player;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.OriginFault;
import dev.segswarm.player.internal.OriginFault.Subject;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What a stream's state says of its origin, and for how long. */
class OriginFaultsTest extends StreamFixture {
  private Session session;

  @Test
  void aFaultCostsNoRequestUntilSomeoneLooksAndThenOneOfAFewBytes() throws LoadException {
    begin(vod(5));
    origin.faults = asked -> 500;
    load(0);
    origin.faults = asked -> 0;
    origin.log.clear();
    run(95);
    assertThat(faults()).extracting(OriginFault::subject).containsExactly(Subject.SEGMENT);
    assertThat(origin.log).isEmpty();

    look();

    assertThat(faults()).isEmpty();
    assertThat(origin.log).map(asked -> asked.request().range().toString()).containsExactly("0-15");
  }

  @Test
  void aFaultThatStandsIsTriedEverySixSecondsHoweverOftenAnyoneLooks() throws LoadException {
    begin(vod(5));
    origin.faults = asked -> 403;
    load(0);
    origin.faults = asked -> asked.path().endsWith(".ts") ? 403 : 0;
    origin.log.clear();

    for (int second = 0; second < 60; second++) {
      look();
    }

    assertThat(faults()).extracting(OriginFault::subject).containsExactly(Subject.SEGMENT);
    assertThat(origin.segments()).hasSizeBetween(8, 10);
  }

  @Test
  void aMissingSegmentStaysAFaultWhileOthersLoad() throws LoadException {
    begin(vod(5));
    origin.faults = asked -> asked.path().equals("1.ts") ? 404 : 0;

    load(1);
    load(2);
    look();

    assertThat(faults())
        .extracting(OriginFault::subject, OriginFault::partial)
        .containsExactly(tuple(Subject.SEGMENT, true));
  }

  @Test
  void aFailureThatARetryMendsIsNoFault() throws LoadException {
    begin(vod(5));
    AtomicInteger attempts = new AtomicInteger();
    origin.faults = asked -> attempts.incrementAndGet() == 1 ? 503 : 0;

    load(0);

    assertThat(attempts).hasValue(2);
    assertThat(faults()).isEmpty();
  }

  @Test
  void aLiveStreamIsJudgedByASegmentThatIsStillListed() throws LoadException {
    AtomicInteger first = new AtomicInteger();
    begin(origin.put("v.m3u8", () -> playlist("%d.ts", first.get(), 6, false)));
    origin.faults = asked -> asked.path().equals("3.ts") ? 404 : 0;
    load(3);
    assertThat(faults()).hasSize(1);

    first.set(40);
    run(80);
    look();

    assertThat(faults()).isEmpty();
  }

  @Test
  void aGoodMasterPlaylistDoesNotHideABadMediaPlaylist() throws LoadException {
    vod(5);
    origin.faults = asked -> asked.path().equals("v.m3u8") ? 404 : 0;
    begin(origin.put("m.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1000\nv.m3u8\n"));
    run(30);
    session.fresh(Hints.NONE, Reply.ignored());
    look();
    assertThat(faults()).extracting(OriginFault::subject).containsExactly(Subject.MANIFEST);

    origin.faults = asked -> 0;
    run(10);
    look();
    assertThat(faults()).isEmpty();
  }

  @Test
  void aKeyThatIsDeniedIsAFaultUntilItIsGiven() throws LoadException {
    begin(vod(5));
    origin.faults = asked -> 403;
    Resource key = Resource.of(VirtualOrigin.ROOT + "key", null);
    session.fetcher().fetch(RequestKind.KEY, key, Hints.NONE, Reply.ignored());
    run(10);
    assertThat(faults()).extracting(OriginFault::subject).containsExactly(Subject.KEY);

    origin.faults = asked -> 0;
    look();
    assertThat(faults()).isEmpty();
  }

  private void begin(String url) throws LoadException {
    Engine engine = node.unwrap(Engine.class);
    Source source = Source.onWeb(engine, url, null);
    session = new Session(engine, source, TrackOptions.Role.VIEWER, SessionListener.NONE);
    session.open(Reply.of(top -> rendition().warmUp(), failure -> {}));
    run(1);
  }

  /** As a player that asks once, and then gives up. */
  private void load(int number) {
    SegmentQueue queue = rendition().queue(false);
    queue.want(this, List.of(queue.describe(rendition().find(number, false), 0, null)));
    run(5);
    queue.want(this, List.of());
    run(2);
  }

  private void look() {
    session.recheck(() -> {});
    run(1);
  }

  private OpenRendition rendition() {
    return session.rendition(session.top().renditions().get(0));
  }

  private List<OriginFault> faults() {
    return session.state().faults();
  }
}
