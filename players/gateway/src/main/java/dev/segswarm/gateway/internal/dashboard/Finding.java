package dev.segswarm.gateway.internal.dashboard;

/**
 * One reason for low offload. Its texts hold no secret.
 *
 * @param code for scripts; it never changes, as the texts may
 * @param detail what was seen, and why it matters
 * @param advice what to do
 */
public record Finding(String code, Level level, String title, String detail, String advice) {
  /** How much it costs. */
  public enum Level {
    /** No bytes will come from peers. */
    PROBLEM,
    /** Fewer bytes come from peers than could. */
    WARNING
  }
}
