package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a small file however an editor saved it. Bytes that are not text become U+FFFD. */
final class TextFile {
  private static final int MAX_BYTES = 1 << 20;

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
      throw new IllegalArgumentException(file + " is larger than the limit of 1 MiB");
    }
    // Joined files have a byte-order mark in the middle, and old DOS tools end one with Ctrl-Z.
    return new String(bytes, charset(bytes)).replace("\uFEFF", "").replaceFirst("\u001a\\z", "");
  }

  private static Charset charset(byte[] bytes) {
    if (bytes.length < 4) {
      return UTF_8;
    }
    if (bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
      return UTF_16BE;
    }
    return bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe) ? UTF_16LE : UTF_8;
  }
}
