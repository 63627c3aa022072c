package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.transport.internal.wire.Pieces;

/**
 * What the uplink can carry, learnt from acknowledgements, as a link's own buffer hides it. The
 * window holds what the links need to stay full, and a short queue. If other traffic delays the
 * uploads, less is acknowledged in that time, and so they give way.
 */
final class UplinkCapacity {
  /** 4 Mbit/s, until bytes have been acknowledged. */
  private static final double ASSUMED_RATE = 500_000;

  /** The queue that uploads may build in front of the viewer's own traffic. */
  private static final double QUEUE_SECONDS = 0.07;

  /** Far peers acknowledge in bursts. With a shorter queue the uplink idles between them. */
  private static final double QUEUE_TRIPS = 2.0 / 3;

  /** No message holds up a slow uplink for longer, unless it is tiny. */
  private static final double MESSAGE_SECONDS = 0.2;

  private static final int SMALLEST_MESSAGE = 2000;

  /** What is promised beyond this much time is better asked of another peer. */
  private static final double BACKLOG_SECONDS = 0.3;

  /** An uplink that has been idle for this long is given another try, as it may have improved. */
  private static final long RETRY_AFTER = 2 * MINUTE;

  /** So many low samples put the assumed rate to the test. */
  private static final int TRIAL_SAMPLES = 3;

  private double rate = ASSUMED_RATE;
  private double roundTripSeconds = 0.07;
  private double secondsPerByte = 1 / ASSUMED_RATE;
  private double fastestLink;
  private int lowSamples;
  private long measuredAt;

  /** In bytes per second. */
  double rate(long now) {
    if (rate < ASSUMED_RATE && now - measuredAt > RETRY_AFTER) {
      rate = Math.min(ASSUMED_RATE, 3 * rate);
      measuredAt = now;
      lowSamples = Math.min(lowSamples, 2);
    }
    return rate;
  }

  /** Whether there has been more to send than it could carry, so that the rate is its limit. */
  boolean hasBeenFull() {
    return lowSamples > 0;
  }

  /** How much of an upload to send at once. A small rest is not worth a message of its own. */
  int messageFor(int remaining) {
    return remaining <= 1.5 * message() ? remaining : message();
  }

  private int message() {
    return (int) Math.max(SMALLEST_MESSAGE, rate * MESSAGE_SECONDS);
  }

  /** How many bytes may be unacknowledged. A second message may always follow the first. */
  double window() {
    return Math.max(
        1.5 * unit(),
        rate * (flightSeconds() + Math.max(QUEUE_SECONDS, QUEUE_TRIPS * roundTripSeconds)));
  }

  /** The same for one peer. More would only wait on its link, and keep the uplink from others. */
  double windowOf(Recipient recipient) {
    double seconds = (double) recipient.peer().roundTrip() / SECOND + QUEUE_SECONDS;
    return seconds / recipient.pace().orElse(secondsPerByte) + unit() / 2;
  }

  /**
   * How many bytes may be promised to one peer, so that its link does not idle between requests.
   */
  double backlogOf(Recipient recipient) {
    return 1.5 * windowOf(recipient) + Pieces.USUAL_SIZE / 2.0;
  }

  /** How many bytes may be promised: the window, and more to send while a taker is found. */
  double backlog() {
    double seconds = Math.max(BACKLOG_SECONDS, flightSeconds() + roundTripSeconds);
    return Math.max(window() + 0.75 * unit(), rate * seconds);
  }

  /** The bytes that are on their way or being acknowledged while the uplink is just full. */
  double inTransit() {
    return rate * Math.max(0, flightSeconds() - unit() / rate);
  }

  /** How long a peer's own link takes for some bytes. */
  long timeOnLink(Recipient recipient, int bytes) {
    return (long) (bytes * recipient.pace().orElse(0) * SECOND);
  }

  /** Learns from an acknowledged message, and the bytes that all peers acknowledged meanwhile. */
  void onAcknowledged(Recipient recipient, Recipient.Flight flight, long delivered, long now) {
    double seconds = Math.max(now - flight.sentAt(), MILLI) / (double) SECOND;
    double roundTrip = (double) recipient.peer().roundTrip() / SECOND;
    double sample = delivered / seconds;
    double onItsLink =
        (flight.ahead() + flight.bytes()) / Math.max(seconds - roundTrip, seconds / 8);
    fastestLink = Math.max(fastestLink, onItsLink);
    if (sample > rate) {
      rate += (sample - rate) / 2;
    } else if (flight.loaded()) {
      lower(lowSamples < TRIAL_SAMPLES ? Math.min(rate, Math.max(sample, fastestLink)) : sample);
    }
    measuredAt = now;
    roundTripSeconds += (roundTrip - roundTripSeconds) / 8;
    if (flight.bytes() >= unit() / 2) {
      recipient.pace().onSample(seconds - roundTrip, flight.ahead() + flight.bytes());
    }
    // Beside other uploads, a slow link cannot be told from a full uplink.
    if (flight.alone() && flight.bytes() >= unit() / 2) {
      secondsPerByte += (recipient.pace().orElse(0) - secondsPerByte) / 3;
    }
  }

  /** A message was not acknowledged in any reasonable time. */
  void onOverdue(Recipient.Flight flight) {
    if (flight.loaded()) {
      lower(rate / 2);
    }
  }

  /**
   * Whether so much is under way that a low sample would show the uplink's limit. Until the assumed
   * rate has been put to the test, it is enough that several peers are being served.
   */
  boolean isLoaded(long inFlight, long toOthers) {
    return inFlight >= window() || (lowSamples < TRIAL_SAMPLES && toOthers >= unit());
  }

  /** The first few samples replace the assumption, which may be out by a large factor. */
  private void lower(double sample) {
    lowSamples = Math.min(lowSamples + 1, 6);
    rate *= StrictMath.pow(sample / rate, 1 / (lowSamples + 0.5));
    rate = Math.max(SMALLEST_MESSAGE, rate);
  }

  /** The usual size of a message. */
  private double unit() {
    return Math.min(Pieces.USUAL_SIZE, message());
  }

  /** From sending a message to its acknowledgement, without any queue. */
  private double flightSeconds() {
    return roundTripSeconds + unit() * secondsPerByte;
  }
}
