package dev.segswarm.core;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whether WebRTC can run on this machine. Without it, loaders work over HTTP alone. */
public final class WebRtcSupport {
  private final @Nullable String problem;

  WebRtcSupport(@Nullable String problem) {
    this.problem = problem;
  }

  /** Whether peers can be reached. */
  public boolean supported() {
    return problem == null;
  }

  /** If not, why, and what to do about it. */
  public Optional<String> reason() {
    return Optional.ofNullable(problem);
  }

  @Override
  public String toString() {
    return problem == null ? "supported" : problem;
  }
}
