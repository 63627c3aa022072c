package dev.segswarm.trackerserver.internal.protocol;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A view of bytes in a buffer that its owner will reuse. Copy it to keep it. */
public record Slice(byte[] bytes, int from, int to) {
  public static Slice of(byte[] bytes) {
    return new Slice(bytes, 0, bytes.length);
  }

  public int length() {
    return to - from;
  }

  public Slice copy() {
    return of(Arrays.copyOfRange(bytes, from, to));
  }

  @Override
  public String toString() {
    return new String(bytes, from, length(), StandardCharsets.UTF_8);
  }
}
