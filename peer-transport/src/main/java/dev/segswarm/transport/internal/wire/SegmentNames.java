package dev.segswarm.transport.internal.wire;

import org.jspecify.annotations.Nullable;

/** How the end of a segment id is spelled in dialect 0.6, where peers compare ids as text. */
public interface SegmentNames {
  /** The number itself, as in HLS. */
  SegmentNames DECIMAL =
      new SegmentNames() {
        @Override
        public String nameOf(long number) {
          return Long.toString(number);
        }

        @Override
        public @Nullable Long numberOf(String name) {
          int sign = name.startsWith("-") ? 1 : 0;
          if (name.length() == sign || name.length() > 20) {
            return null;
          }
          long value = 0;
          for (int i = sign; i < name.length(); i++) {
            value = value * 10 + (name.charAt(i) - '0');
          }
          value = sign == 1 ? -value : value;
          return nameOf(value).equals(name) ? value : null;
        }
      };

  /** Digits, signs and points, which need no escape in JSON. */
  String nameOf(long number);

  /** Null unless {@link #nameOf} gives this very text for some segment. */
  @Nullable Long numberOf(String name);
}
