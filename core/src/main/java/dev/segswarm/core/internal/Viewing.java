package dev.segswarm.core.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.ChosenNames;
import dev.segswarm.common.internal.Hex;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.core.LoaderSettings;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** What a player's side adds to a stream's reports to the operator. Only the loop may use it. */
public interface Viewing {
  /** That of a node without an operator's tracker. */
  Viewing UNREPORTED =
      new Viewing() {
        @Override
        public void setKind(Kind kind) {}

        @Override
        public void count(Figure figure, long more) {}

        @Override
        public void close() {}
      };

  /** Says which kind of program is watching. Until then it is a library. */
  void setKind(Kind kind);

  /** The engine counts the bytes that pass through it by itself. */
  void count(Figure figure, long more);

  /** Call it once. */
  void close();

  /**
   * What an operator's tracker calls a stream. A URL may hold a secret, so a swarm id that is one
   * is replaced by the start of its SHA-1.
   */
  static String nameOf(LoaderSettings settings, String swarmId) {
    String name = settings.streamName().orElse(swarmId);
    try {
      return ChosenNames.isValid(name)
          ? name
          : Hex.of(MessageDigest.getInstance("SHA-1").digest(name.getBytes(UTF_8))).substring(0, 8);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every platform has SHA-1", e);
    }
  }
}
