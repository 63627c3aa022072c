package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.storage.SegmentBytes;

/** What a simulated origin serves, and how well. */
@FunctionalInterface
public interface OriginServer {
  /** The ways in which a response can fall short. */
  enum Flaw {
    NONE,
    /** It never begins. */
    HANGS,
    /** The connection breaks half-way. */
    BREAKS,
    /** It stops half-way, and the connection stays open. */
    STALLS,
    /** All of the resource is sent, whatever range was asked for. */
    IGNORES_RANGE,
    /** It is chunked, and states no length. */
    NO_LENGTH
  }

  /** A status and the whole resource. */
  record Answer(int status, SegmentBytes body, Flaw flaw) {
    public static Answer of(SegmentBytes body) {
      return new Answer(200, body, Flaw.NONE);
    }

    public static Answer status(int status) {
      return new Answer(status, SegmentBytes.empty(), Flaw.NONE);
    }

    public Answer with(Flaw next) {
      return new Answer(status, body, next);
    }
  }

  Answer answer(OriginRequest request);

  /** For how many nanoseconds a request is held before it is answered, as for a part to come. */
  default long holdFor(String url) {
    return 0;
  }

  /**
   * When a body's bytes up to an offset exist, on the loop's clock, if it is sent as it is made.
   */
  default long madeAt(String url, int end) {
    return Nanos.LONG_AGO;
  }
}
