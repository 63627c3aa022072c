package dev.segswarm.core.internal.sim;

import dev.segswarm.storage.SegmentBytes;
import java.util.List;
import java.util.random.RandomGenerator;

/** Which bytes a liar inverts, of a data message or of a whole segment. */
public enum Corruption {
  LAST_BYTE,
  /** One, chosen at random. */
  ANY_BYTE,
  EVERY_BYTE;

  SegmentBytes apply(SegmentBytes data, RandomGenerator random) {
    int size = data.size();
    if (size == 0) {
      return data;
    }
    int from =
        switch (this) {
          case LAST_BYTE -> size - 1;
          case ANY_BYTE -> random.nextInt(size);
          case EVERY_BYTE -> 0;
        };
    int to = this == EVERY_BYTE ? size : from + 1;
    byte[] wrong = data.slice(from, to).toArray();
    for (int i = 0; i < wrong.length; i++) {
      wrong[i] = (byte) ~wrong[i];
    }
    return SegmentBytes.concat(
        List.of(data.slice(0, from), SegmentBytes.wrap(wrong), data.slice(to, size)));
  }
}
