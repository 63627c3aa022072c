package dev.segswarm.trackerserver.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.trackerserver.internal.board.Board;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps each sheet of the board in a hash of Redis. */
final class RedisBoard implements Board {
  private final Supplier<@Nullable Epoch> epochs;

  RedisBoard(Supplier<@Nullable Epoch> epochs) {
    this.epochs = epochs;
  }

  @Override
  public long generation() {
    Epoch epoch = epochs.get();
    return epoch == null ? 0 : epoch.id().value();
  }

  @Override
  public void write(
      String sheet, String field, String text, Duration lifetime, Runnable onFailure) {
    Epoch epoch = epochs.get();
    if (epoch == null) {
      onFailure.run();
      return;
    }
    byte[] key = Keys.sheet(sheet);
    epoch.<Boolean>send(
        commands -> commands.hset(key, field.getBytes(UTF_8), text.getBytes(UTF_8)),
        added -> {
          if (added == null) {
            onFailure.run();
          }
        });
    epoch.send(commands -> commands.pexpire(key, lifetime.toMillis()), done -> {});
  }

  @Override
  public void read(String sheet, Consumer<@Nullable Map<String, String>> then) {
    Epoch epoch = epochs.get();
    if (epoch == null) {
      then.accept(null);
      return;
    }
    epoch.<Map<byte[], byte[]>>send(
        commands -> commands.hgetall(Keys.sheet(sheet)),
        fields -> then.accept(fields == null ? null : decode(fields)));
  }

  private static Map<String, String> decode(Map<byte[], byte[]> fields) {
    Map<String, String> texts = new HashMap<>();
    fields.forEach((field, text) -> texts.put(new String(field, UTF_8), new String(text, UTF_8)));
    return texts;
  }
}
