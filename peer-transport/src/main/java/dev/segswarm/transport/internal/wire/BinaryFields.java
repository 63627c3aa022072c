package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The named fields of a 2.x command. Unknown names are allowed, unknown value types are not. */
final class BinaryFields {
  static final int INTEGER = 0;
  static final int SET = 1;
  private static final int STRING = 2;

  private final Map<Character, Long> integers = new HashMap<>();
  private final Map<Character, List<Long>> sets = new HashMap<>();
  private final ByteBuffer in;
  private int members;

  private BinaryFields(ByteBuffer in) {
    this.in = in;
  }

  static BinaryFields read(ByteBuffer body) throws WireException {
    BinaryFields fields = new BinaryFields(body);
    while (body.hasRemaining()) {
      fields.readField();
    }
    return fields;
  }

  boolean hasInteger(char name) {
    return integers.containsKey(name);
  }

  long integer(char name) throws WireException {
    Long value = integers.get(name);
    if (value == null) {
      throw new WireException("a command lacks the integer '" + name + "'");
    }
    return value;
  }

  /** An integer that must not be negative. */
  long count(char name) throws WireException {
    long value = integer(name);
    if (value < 0) {
      throw new WireException("the field '" + name + "' is negative");
    }
    return value;
  }

  /** An empty set is left out on the wire. */
  List<Long> set(char name) {
    return sets.getOrDefault(name, List.of());
  }

  private void readField() throws WireException {
    char name = (char) next();
    int head = next();
    switch (head >> 4) {
      case INTEGER -> integers.put(name, readInteger(head));
      case SET -> sets.put(name, readSet());
      case STRING -> {
        for (int left = (head & 0x0f) << 8 | next(); left > 0; left--) {
          next();
        }
      }
      default -> throw new WireException("a field has the unknown value type " + (head >> 4));
    }
  }

  private long readInteger(int head) throws WireException {
    if (head < 1 || head > Long.BYTES) {
      throw new WireException("an integer is not 1 to 8 bytes long");
    }
    int first = next();
    long magnitude = first & 0x7f;
    for (int i = 1; i < head; i++) {
      magnitude = magnitude << 8 | next();
    }
    return first > 0x7f ? -magnitude : magnitude;
  }

  private List<Long> readSet() throws WireException {
    List<Long> numbers = new ArrayList<>();
    for (int groups = next(); groups > 0; groups--) {
      long head = readInteger(next());
      // A stock peer's count overflows to 0 for a full block.
      int count = (head & 0xff) == 0 ? 256 : (int) (head & 0xff);
      members += count;
      WireCodecs.checkAnnounced(members);
      for (int i = 0; i < count; i++) {
        numbers.add((head & ~0xffL) | next());
      }
    }
    return numbers;
  }

  private int next() throws WireException {
    if (!in.hasRemaining()) {
      throw new WireException("a command ends inside a field");
    }
    return in.get() & 0xff;
  }
}
