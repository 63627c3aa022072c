package dev.segswarm.demo.simulation;

import java.util.Locale;

/** How the viewers of a run get their segments. */
public enum Mode {
  /** From peers, scheduled by deadline: segswarm's default. */
  DEADLINE,
  /** From peers, by the plain priority rules and over P2P Media Loader's dialect. */
  PRIORITY,
  /** From the origin alone. */
  HTTP_ONLY;

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
