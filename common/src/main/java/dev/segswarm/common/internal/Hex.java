package dev.segswarm.common.internal;

import org.jspecify.annotations.Nullable;

/** Hexadecimal digits. The browser's class library has no {@code HexFormat}. */
public final class Hex {
  private static final String LOWER = "0123456789abcdef";
  private static final String UPPER = "0123456789ABCDEF";

  private Hex() {}

  /** Two lower-case digits for each byte. */
  public static String of(byte[] bytes) {
    StringBuilder text = new StringBuilder(2 * bytes.length);
    for (byte b : bytes) {
      text.append(LOWER.charAt(b >> 4 & 15)).append(LOWER.charAt(b & 15));
    }
    return text.toString();
  }

  /** The bytes, or null unless the text is pairs of digits in either case. */
  public static byte @Nullable [] parse(String text) {
    if (text.length() % 2 != 0) {
      return null;
    }
    byte[] bytes = new byte[text.length() / 2];
    for (int i = 0; i < bytes.length; i++) {
      int value = digit(text.charAt(2 * i)) << 4 | digit(text.charAt(2 * i + 1));
      if (value < 0) {
        return null;
      }
      bytes[i] = (byte) value;
    }
    return bytes;
  }

  /** A digit's value, or -1. */
  static int digit(int c) {
    if (c >= '0' && c <= '9') {
      return c - '0';
    }
    int letter = c | 0x20;
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
  }

  /** Appends the lowest byte of a value. */
  static StringBuilder appendUpperCase(StringBuilder out, int value) {
    return out.append(UPPER.charAt(value >> 4 & 15)).append(UPPER.charAt(value & 15));
  }
}
