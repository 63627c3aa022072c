package dev.segswarm.gateway.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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

  private static NodeStatus.PeerStatus peer(String id, long sent) {
    return new NodeStatus.PeerStatus(id, "video", "", Dialect.V0_6, false, 0, 0, sent);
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
            List.of()));
  }
}
