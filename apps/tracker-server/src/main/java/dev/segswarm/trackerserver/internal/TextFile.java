package dev.segswarm.trackerserver.internal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a text file however an editor saved it. */
final class TextFile {
  private TextFile() {}

  static String read(Path file) throws IOException {
    byte[] bytes;
    try {
      bytes = Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      throw new IOException("Cannot read " + file + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new IOException("Cannot read " + file + ": permission denied", e);
    } catch (IOException e) {
      throw new IOException("Cannot read " + file + ": " + e.getMessage(), e);
    }
    var charset = StandardCharsets.UTF_8;
    // These files start with ASCII, so a zero byte gives UTF-16 away even without its mark.
    if (bytes.length >= 2 && (bytes[0] == (byte) 0xFF || bytes[1] == 0)) {
      charset = StandardCharsets.UTF_16LE;
    } else if (bytes.length >= 2 && (bytes[0] == (byte) 0xFE || bytes[0] == 0)) {
      charset = StandardCharsets.UTF_16BE;
    }
    return new String(bytes, charset).replace("\uFEFF", "");
  }
}
