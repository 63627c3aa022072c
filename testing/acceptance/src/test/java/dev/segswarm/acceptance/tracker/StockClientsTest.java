package dev.segswarm.acceptance.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Program;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs that were written for bittorrent-tracker use ours without a change. */
class StockClientsTest {
  @Test
  void bittorrentTrackersOwnClientJoinsMeetsCompletesStopsAndScrapes(@TempDir Path folder)
      throws IOException {
    List<String> swarms = List.of("0a22".repeat(10), "e9".repeat(20), "ab".repeat(20));
    Path allowed = Files.write(folder.resolve("allowed"), swarms.subList(0, 2));
    try (var tracker = TrackerServer.builder().port(0).allowList(allowed).start()) {
      Path script = Project.nodeModules().resolveSibling("src/test/web/tracker-client.js");
      var command = new ArrayList<>(List.of("node", script.toString(), tracker.url().toString()));
      command.addAll(swarms);

      String seen = Program.run(command);

      var json = new ObjectMapper();
      assertThat(json.readTree(seen))
          .isEqualTo(
              json.readTree(
                  """
          {
            "joined": {"complete": 0, "incomplete": 2},
            "met": {"id": "0000000000000000000000000000000000000000", "sdp": "seen v=0\\r\\ns=é"},
            "warnings": ["this info_hash is not on the tracker's allow-list"],
            "sharedSocket": {"complete": 1, "incomplete": 0},
            "completed": {"complete": 1, "incomplete": 1},
            "scraped": {"complete": 1, "incomplete": 0, "downloaded": 1}
          }
          """));
    }
  }

  @Test
  @Isolated
  void browsersWithTheOldAndTheNewStockLoaderMeetAndShareSegments() throws IOException {
    try (var origin = HttpOrigin.serve(Clips.hls());
        var tracker = TrackerServer.builder().port(0).start();
        var chromium = Chromium.start()) {
      String stream = origin.url("/master.m3u8");
      var eager = Map.of("tracker", tracker.url().toString(), "rate", "0");
      var frugal = new HashMap<>(eager);
      frugal.put("config", "{\"maxBufferLength\":4,\"maxMaxBufferLength\":4}");
      frugal.put(
          "loader",
          "{\"httpDownloadProbability\":0,\"highDemandTimeWindow\":3,\"httpDownloadTimeWindow\":3}");
      for (Player player : List.of(Player.STOCK_0_6, Player.STOCK_2_3)) {
        try (Viewer first = chromium.play(player, stream, eager)) {
          first.await(
              "a buffer in " + player,
              report -> report.bufferedUntil() >= 12 && !report.infoHashes().isEmpty());
          try (Viewer second = chromium.play(player, stream, frugal)) {
            second.await("a peer in " + player, report -> report.peers() > 0);
            second.await("its segments in " + player, report -> report.p2pBytes() > 0);
          }
        }
      }
    }
  }
}
