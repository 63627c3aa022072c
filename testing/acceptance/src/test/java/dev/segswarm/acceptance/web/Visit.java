package dev.segswarm.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.fixtures.Patience;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One open page of a {@link Site}. Scripts can use what {@code library.js} defines. */
record Visit(Chromium.Page page, String libraryUrl, String trackerUrl) implements AutoCloseable {
  /** Runs statements, which may await and return. */
  JsonNode run(String statements) {
    return page.eval("(async () => {" + statements + "})()");
  }

  Visit join() {
    return join(Map.of());
  }

  /** Loads the library and makes {@code swarm}, with these options beside the site's tracker. */
  Visit join(Map<String, ?> options) {
    Map<String, Object> all = new HashMap<>(Map.of("trackers", List.of(trackerUrl)));
    all.putAll(options);
    run("await join(%s, %s)".formatted(Site.json(libraryUrl), Site.json(all)));
    return this;
  }

  Visit play(String player, String url) {
    return play(player, url, Map.of());
  }

  /** The options are {@code hooks}, and {@code config} for hls.js. */
  Visit play(String player, String url, Map<String, ?> options) {
    run("await play('%s', '%s', %s)".formatted(player, url, Site.json(options)));
    return this;
  }

  /**
   * {@code stats()}, with {@code time}, {@code bufferedUntil}, {@code errors} and {@code warnings}.
   */
  JsonNode report() {
    return page.eval("report()");
  }

  /**
   * Waits until an expression holds of {@code r}, the report. An error in the page fails at once.
   */
  JsonNode await(String condition) {
    String poll = "const r = report(); return {...r, holds: !!(" + condition + ")}";
    JsonNode last =
        Patience.await(condition)
            .until(() -> run(poll), r -> r.get("holds").asBoolean() || !r.get("errors").isEmpty());
    assertThat(last.get("errors")).as("errors before %s in %s", condition, last).isEmpty();
    return last;
  }

  /** Hurries the player along until it has got media that it lacks now, and has played that. */
  void awaitPlayingOn() {
    double end = report().get("bufferedUntil").asDouble();
    run("video.playbackRate = 4");
    await("r.bufferedUntil > " + (end + 1));
    run("video.currentTime = Math.max(video.currentTime, " + end + " - 0.3)");
    await("r.time > " + (end + 0.5));
  }

  /** Waits until bytes from peers have been played, with no complaint from the engine. */
  void awaitPlayingFromPeers() {
    await("fromPeers.length > 0");
    awaitPlayingOn();
    assertThat(report().get("warnings")).noneMatch(line -> line.asText().startsWith("segswarm"));
  }

  @Override
  public void close() {
    page.close();
  }
}
