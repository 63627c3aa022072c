package dev.segswarm.transport.internal.wire;

import dev.segswarm.transport.Dialect;

/** Makes the codec of a dialect. */
public final class WireCodecs {
  /** The longest command that is read, in bytes, after its pieces are joined. */
  public static final int MAX_COMMAND_BYTES = 256 * 1024;

  /** The most segments in one announcement. Of more, the highest numbers are sent. */
  public static final int MAX_ANNOUNCED = 65_536;

  private static final int MIN_MESSAGE_BYTES = 16;

  private WireCodecs() {}

  /**
   * A codec for one link.
   *
   * @param streamSwarmId the swarm that the link belongs to, which 0.6 repeats in each segment id
   * @param maxMessageSize the longest message to send, in bytes. Dialect 0.6 cannot split a
   *     command, so there a command is longer if the swarm id alone makes it so.
   */
  public static WireCodec create(Dialect dialect, String streamSwarmId, int maxMessageSize) {
    return create(dialect, streamSwarmId, maxMessageSize, SegmentNames.DECIMAL);
  }

  /** The same, with the names that segments have in dialect 0.6. */
  public static WireCodec create(
      Dialect dialect, String streamSwarmId, int maxMessageSize, SegmentNames names) {
    if (maxMessageSize < MIN_MESSAGE_BYTES) {
      throw new IllegalArgumentException(
          "maxMessageSize must be at least " + MIN_MESSAGE_BYTES + ", but is " + maxMessageSize);
    }
    return switch (dialect) {
      case V0_6 -> new JsonCodec(streamSwarmId, maxMessageSize, names);
      case V2_2, V2_3 -> new BinaryCodec(maxMessageSize);
    };
  }

  static void checkCommandSize(int bytes) throws WireException {
    if (bytes > MAX_COMMAND_BYTES) {
      throw new WireException("a command is over the limit of " + MAX_COMMAND_BYTES + " bytes");
    }
  }

  static void checkAnnounced(int segments) throws WireException {
    if (segments > MAX_ANNOUNCED) {
      throw new WireException(
          "an announcement is over the limit of " + MAX_ANNOUNCED + " segments");
    }
  }
}
