package dev.segswarm.acceptance.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Playlists;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Random;

/** A short on-demand HLS stream of random bytes, and a player that checks each of them. */
final class Film {
  static final int SEGMENTS = 6;
  static final int SEGMENT_BYTES = 150_000;

  private Film() {}

  /** Gives the playlist's URL. */
  static String publish(HttpOrigin origin) {
    for (int number = 0; number < SEGMENTS; number++) {
      origin.put("/" + number + ".ts", segment(number));
    }
    return origin.put("/film.m3u8", Playlists.playlist("%d.ts", 0, SEGMENTS, true));
  }

  /** Reads the first segments through a gateway. */
  static void watch(Server gateway, int count) {
    HttpResponse<byte[]> playlist = gateway.get("/play");
    List<String> names =
        new String(playlist.body(), UTF_8).lines().filter(line -> !line.startsWith("#")).toList();
    assertThat(names).as("segments of %s", gateway.program()).hasSize(SEGMENTS);
    for (int number = 0; number < count; number++) {
      HttpResponse<byte[]> got = gateway.get(playlist.uri().resolve(names.get(number)).toString());
      assertThat(got.statusCode()).as("segment %d of %s", number, gateway.program()).isEqualTo(200);
      assertThat(got.body()).isEqualTo(segment(number));
    }
  }

  private static byte[] segment(int number) {
    byte[] bytes = new byte[SEGMENT_BYTES];
    new Random(number).nextBytes(bytes);
    return bytes;
  }
}
