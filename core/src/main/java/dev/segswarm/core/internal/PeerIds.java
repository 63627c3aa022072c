package dev.segswarm.core.internal;

import java.util.random.RandomGenerator;

/** The 20 bytes by which trackers and peers know a node. */
public final class PeerIds {
  public static final String DIGITS =
      "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.";
  public static final int LENGTH = 20;

  private static final String CLIENT = "-SW";

  private PeerIds() {}

  /** A new id, which says nothing about its owner but the client. */
  public static String create(RandomGenerator random) {
    return fill(new StringBuilder(CLIENT + "0100-"), random);
  }

  public static boolean isSegswarm(String peerId) {
    return peerId.startsWith(CLIENT);
  }

  /** An id that is safe in any log or page: other bytes than letters and digits are escaped. */
  public static String printable(String peerId) {
    StringBuilder text = new StringBuilder();
    for (char c : peerId.toCharArray()) {
      if (c == '-' || DIGITS.indexOf(c) >= 0) {
        text.append(c);
      } else {
        text.append('%').append(DIGITS.charAt(c >> 4 & 0xf)).append(DIGITS.charAt(c & 0xf));
      }
    }
    return text.toString();
  }

  /** Fills an id up to its length with random digits. */
  public static String fill(StringBuilder start, RandomGenerator random) {
    while (start.length() < LENGTH) {
      start.append(DIGITS.charAt(random.nextInt(62)));
    }
    return start.toString();
  }
}
