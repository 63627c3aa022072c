package dev.segswarm.player;

import static dev.segswarm.player.MediaTrack.Kind.VIDEO;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Patience;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A reader as an {@code InputStream}, on real threads, and what it decrypts. */
class ReaderInputTest {
  private static final String KEY = "0123456789abcdef";

  @AutoClose private final HttpOrigin origin = new HttpOrigin();
  @AutoClose private final SwarmNode node = SwarmNode.builder().useP2P(false).build();

  private static byte[] encrypted(String text, int lastByteOfIv) throws Exception {
    byte[] iv = new byte[16];
    iv[15] = (byte) lastByteOfIv;
    Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
    cipher.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(KEY.getBytes(UTF_8), "AES"),
        new IvParameterSpec(iv));
    return cipher.doFinal(text.getBytes(UTF_8));
  }

  private SwarmStream open(String entries) {
    String playlist =
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:5\n%s#EXT-X-ENDLIST\n";
    return SwarmStream.open(node, origin.put("/v.m3u8", playlist.formatted(entries))).join();
  }

  private SwarmStream clear() {
    origin.put("/a", "first.");
    origin.put("/b", "second.");
    return open("#EXTINF:2,\na\n#EXTINF:2,\nb\n");
  }

  @Test
  void decryptsSegmentsAndThoseInitializationSegmentsThatAreEncrypted() throws Exception {
    origin.put("/key", KEY);
    origin.put("/clear", "clear init.");
    origin.put("/5", encrypted("five.", 5));
    origin.put("/6", encrypted("six.", 6));
    origin.put("/secret", encrypted("secret init.", 0x2a));
    origin.put("/7", encrypted("seven.", 0x2a));
    origin.put("/8", "eight.");
    SwarmStream stream =
        open(
            """
            #EXT-X-MAP:URI="clear"
            #EXT-X-KEY:METHOD=AES-128,URI="key"
            #EXTINF:2,
            5
            #EXTINF:2,
            6
            #EXT-X-KEY:METHOD=AES-128,URI="data:;base64,MDEyMzQ1Njc4OWFiY2RlZg==",IV=0x2A
            #EXT-X-MAP:URI="secret"
            #EXTINF:2,
            7
            #EXT-X-KEY:METHOD=NONE
            #EXTINF:2,
            8
            """);

    assertThat(stream.reader(VIDEO).asInputStream())
        .hasContent("clear init.five.six.secret init.seven.eight.");
    assertThat(origin.asked("/key")).hasSize(1);
    assertThat(stream.segments(StreamFixture.video(stream)))
        .map(segment -> segment.initializationEncryption().size())
        .containsExactly(0, 0, 1, 1);
  }

  @ParameterizedTest
  @CsvSource({
    "'METHOD=AES-128', fedcba9876543210, 'its key is wrong'",
    "'METHOD=AES-128', '<html>Log in</html>', 'its key has 19 bytes'",
    "'METHOD=AES-128,IV=0xZZ', 0123456789abcdef, 'its IV is not'",
    "'METHOD=AES-256', 0123456789abcdef, 'its method is AES-256'"
  })
  void saysWhyASegmentCannotBeDecrypted(String attributes, String key, String why)
      throws Exception {
    origin.put("/key", key);
    origin.put("/5", encrypted("five.", 5));
    SwarmStream stream = open("#EXT-X-KEY:URI=\"key\"," + attributes + "\n#EXTINF:2,\n5?token=t\n");

    assertThatThrownBy(stream.reader(VIDEO).asInputStream()::read)
        .isInstanceOf(LoadException.class)
        .hasMessageContaining(why)
        .hasMessageNotContaining("token");
  }

  @Test
  void aSeekDropsTheRestOfThePiece() throws Exception {
    SwarmStream stream = clear();
    InputStream input = stream.reader(VIDEO).asInputStream();
    assertThat(input.readNBytes(3)).asString().isEqualTo("fir");

    stream.seek(Duration.ofSeconds(3));

    assertThat(input.readAllBytes()).asString().isEqualTo("second.");
    assertThat(input.read()).isEqualTo(-1);
  }

  @Test
  void anInterruptionLosesNothing() {
    InputStream input = clear().reader(VIDEO).asInputStream();
    origin.delay(Duration.ofMillis(200));

    Thread.currentThread().interrupt();
    assertThatThrownBy(input::read).isInstanceOf(InterruptedIOException.class);

    assertThat(Thread.interrupted()).isTrue();
    assertThat(input).hasContent("first.second.");
  }

  @Test
  void anErrorOnTheLoopFailsWhatIsWaitingAndLosesNothing() {
    SwarmStream stream = clear();
    TrackReader reader = stream.reader(VIDEO);
    origin.delay(Duration.ofSeconds(1));
    List<Future<?>> waiting = List.of(reader.next(), SwarmStream.open(node, origin.url("/v.m3u8")));

    node.unwrap(Engine.class)
        .loop()
        .execute(
            () -> {
              throw new NoClassDefFoundError("java/net/http/HttpClient");
            });

    for (Future<?> future : waiting) {
      assertThatThrownBy(future::get)
          .cause()
          .isInstanceOf(LoadException.class)
          .hasMessageContaining("HttpClient");
    }
    assertThat(reader.asInputStream()).hasContent("first.second.");
  }

  @Test
  void closingEndsAReadOnAnotherThread() {
    TrackReader reader = clear().reader(VIDEO);
    origin.statuses(exchange -> HttpOrigin.SILENCE);
    FutureTask<Integer> read = new FutureTask<>(reader.asInputStream()::read);
    new Thread(read).start();
    Patience.await().until(() -> origin.paths().contains("/a"));

    reader.close();

    assertThatThrownBy(read::get).cause().hasMessageContaining("closed");
  }
}
