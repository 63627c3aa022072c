package dev.segswarm.trackerserver.internal.board;

import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Named sheets of text fields that all nodes of a tracker see. Its content may be lost at any time,
 * so each node keeps what it wrote, and writes it again.
 */
public interface Board {
  /** That of a lone node, on which nobody else writes. */
  Board NONE =
      new Board() {
        @Override
        public long generation() {
          return 0;
        }

        @Override
        public void write(
            String sheet, String field, String text, Duration lifetime, Runnable onFailure) {}

        @Override
        public void read(String sheet, Consumer<@Nullable Map<String, String>> then) {
          then.accept(Map.of());
        }
      };

  /** Changes whenever what was written may have been lost. */
  long generation();

  /** Sets one field, and keeps the whole sheet for so long from now. */
  void write(String sheet, String field, String text, Duration lifetime, Runnable onFailure);

  /** Gives a sheet's fields, or null while the board cannot be reached. */
  void read(String sheet, Consumer<@Nullable Map<String, String>> then);
}
