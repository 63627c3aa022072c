package dev.segswarm.manifest.internal.hls;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value for each segment. It takes no room while all have the same, as in most playlists. */
final class Column<T> {
  private @Nullable T first;
  private @Nullable List<@Nullable T> values;

  /** Rows are set in order, from 0. */
  void set(int row, @Nullable T value) {
    if (row == 0) {
      first = value;
    } else if (values == null && value != first) {
      values = new ArrayList<>(Collections.nCopies(row, first));
    }
    if (values != null) {
      values.add(value);
    }
  }

  @Nullable T get(int row) {
    return values == null ? first : values.get(row);
  }
}
