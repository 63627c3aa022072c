package dev.segswarm.acceptance.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the released command keeps on disk, the new one uses without fetching it again. */
class ReleasedStoreTest {
  @TempDir Path store;

  @Test
  void aTitlePlaysWithItsOriginGone() {
    String id;
    try (HttpOrigin origin = new HttpOrigin()) {
      String url = Film.publish(origin);
      id = Version.RELEASED.run("store", url, "--store", store.toString(), "--no-p2p").strip();
    }

    assertThat(Version.NEW.run("list", "--store", store.toString(), "--json")).contains(id);
    try (Server gateway = proxy(Version.NEW, "offline:" + id)) {
      Film.watch(gateway, Film.SEGMENTS);
    }
  }

  @Test
  void aCachePlaysWithItsSegmentsGoneFromTheOrigin() {
    try (HttpOrigin origin = new HttpOrigin()) {
      String url = Film.publish(origin);
      try (Server gateway = proxy(Version.RELEASED, url)) {
        Film.watch(gateway, Film.SEGMENTS);
        gateway.program().signal("TERM");
        assertThat(gateway.program().exitCode()).isZero();
      }

      origin.refuse(request -> request.getRequestURI().getPath().endsWith(".ts"));
      try (Server gateway = proxy(Version.NEW, url)) {
        Film.watch(gateway, Film.SEGMENTS);
      }
    }
  }

  private Server proxy(Version version, String url) {
    return version.serve(List.of("proxy", url, "--store", store.toString(), "--no-p2p"));
  }
}
