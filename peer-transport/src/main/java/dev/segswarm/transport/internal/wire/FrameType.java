package dev.segswarm.transport.internal.wire;

/** The first byte of each frame. */
final class FrameType {
  static final int DATA = 0;
  static final int STATUS = 1;
  static final int WANTS = 2;
  static final int HAVE = 3;
  static final int WITHDRAW = 4;
  static final int READY = 5;
  static final int REQUEST = 6;
  static final int REFUSE = 7;
  static final int CANCEL = 8;
  static final int ACK = 9;
  static final int PING = 10;
  static final int PONG = 11;
  static final int PROBE = 12;
  static final int SAMPLE = 13;
  static final int SIGNED = 14;
  static final int RESET = 15;
  static final int GROWING = 24;
  static final int FOLLOW = 25;
  static final int ENDS = 26;
  static final int RECEIPT = 16;
  static final int ACCUSATION = 17;

  private FrameType() {}
}
