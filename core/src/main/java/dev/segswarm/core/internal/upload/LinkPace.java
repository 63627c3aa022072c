package dev.segswarm.core.internal.upload;

/** How long one peer's link takes for a byte while nothing else is in its way. */
final class LinkPace {
  private double secondsPerByte = -1;

  /** Takes the time beyond the round trip that some bytes needed. */
  void onSample(double seconds, long bytes) {
    double sample = Math.max(0, seconds) / bytes;
    // Queues only ever add to it, so falls are followed at once and rises slowly.
    boolean replaces = secondsPerByte < 0 || sample < secondsPerByte;
    secondsPerByte = replaces ? sample : secondsPerByte + (sample - secondsPerByte) / 50;
  }

  /** As measured, or else as given. */
  double orElse(double usual) {
    return secondsPerByte < 0 ? usual : secondsPerByte;
  }
}
