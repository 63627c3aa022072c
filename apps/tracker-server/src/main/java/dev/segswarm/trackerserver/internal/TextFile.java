package dev.segswarm.trackerserver.internal;

import dev.segswarm.common.internal.TextDecoder;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a text file however an editor saved it. */
final class TextFile {
  private TextFile() {}

  static String read(Path file) throws IOException {
    try {
      return TextDecoder.decodeJoined(Files.readAllBytes(file));
    } catch (NoSuchFileException e) {
      throw new IOException("Cannot read " + file + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new IOException("Cannot read " + file + ": permission denied", e);
    } catch (IOException e) {
      throw new IOException("Cannot read " + file + ": " + e.getMessage(), e);
    }
  }
}
