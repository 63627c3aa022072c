package dev.segswarm.gateway.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PageStateTest {
  @Test
  void peersIdIsEscapedWhateverBytesItHas() {
    assertThat(shown(List.of(peer("<b>\"\n\u00ff", 0))))
        .extracting(PageState.Peer::id)
        .containsExactly("%3Cb%3E%22%0A%FF");
  }

  @Test
  void ofASeedersManyPeersTheBusiestAreShown() {
    List<PageState.Peer> shown =
        shown(IntStream.rangeClosed(1, 500).mapToObj(n -> peer("p" + n, n)).toList());

    assertThat(shown).hasSize(50);
    assertThat(shown.get(0).sent()).isEqualTo(500);
    assertThat(shown.get(49).sent()).isEqualTo(451);
  }

  @Test
  void aPeerWithTwoRenditionsIsOneRow() {
    assertThat(shown(List.of(peer("a", 3), peer("b", 5), peer("a", 4))))
        .extracting(PageState.Peer::id, PageState.Peer::sent)
        .containsExactly(tuple("a", 7L), tuple("b", 5L));
  }

  @ParameterizedTest
  @CsvSource({
    "a.test/x/one.m3u8 a.test/y/two.m3u8, one.m3u8|two.m3u8",
    "a.test/tv/news/m.m3u8 a.test/tv/sport/m.m3u8, news/m.m3u8|sport/m.m3u8",
    "a.test/films/12/m.mpd b.test/films/12/m.mpd, a.test/m.mpd|b.test/m.mpd",
    "a.test/q7Xk2/m.mpd a.test/Zp0rT/m.mpd, m.mpd #1|m.mpd #2",
    "a.test/m.mpd a.test/m.mpd, m.mpd #1|m.mpd #2"
  })
  void streamsAreToldApartWithoutWhatMayBeAToken(String urls, String expected) {
    StreamNames names =
        new StreamNames(
            Stream.of(urls.split(" "))
                .map(
                    url ->
                        new StreamState(
                            "https://" + url, "", "", "", false, List.of(), null, List.of()))
                .toList());

    assertThat(names.nameOf(0) + "|" + names.nameOf(1)).isEqualTo(expected);
  }

  private static NodeStatus.PeerStatus peer(String id, long sent) {
    return new NodeStatus.PeerStatus(id, "key", "video", "", Dialect.V0_6, false, 0, 0, sent);
  }

  private static List<PageState.Peer> shown(List<NodeStatus.PeerStatus> peers) {
    NodeStatus.Counts counts = new Tally().counts();
    return PageState.peersOf(
        new NodeStatus(
            "own",
            0,
            0,
            0,
            counts,
            null,
            Reach.UNKNOWN,
            false,
            List.of(),
            List.of(),
            peers,
            List.of()),
        new StreamNames(List.of()));
  }
}
