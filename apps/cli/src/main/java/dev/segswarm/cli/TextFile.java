package dev.segswarm.cli;

import dev.segswarm.common.internal.TextDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a small file however an editor saved it. Bytes that are not text become U+FFFD. */
final class TextFile {
  private static final int MAX_BYTES = 16 << 20;

  private TextFile() {}

  /** A file that cannot be read is a wrong argument. */
  static String read(Path file) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (NoSuchFileException | AccessDeniedException e) {
      throw new IllegalArgumentException(Failures.describe(e), e);
    } catch (IOException e) {
      throw new IllegalArgumentException(file + ": " + Failures.describe(e), e);
    }
    if (bytes.length > MAX_BYTES) {
      throw new IllegalArgumentException(file + " is larger than the limit of 16 MiB");
    }
    return TextDecoder.decodeJoined(bytes);
  }
}
