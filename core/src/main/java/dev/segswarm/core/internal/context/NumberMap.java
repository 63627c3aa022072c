package dev.segswarm.core.internal.context;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A map from the numbers of the few segments under way. It is consulted for every message, so it
 * boxes nothing and remembers the last hit.
 */
public final class NumberMap<V> {
  private long[] numbers = new long[4];
  private final List<V> values = new ArrayList<>(4);
  private long lastNumber;
  private @Nullable V last;

  public @Nullable V get(long number) {
    if (last == null || lastNumber != number) {
      int index = indexOf(number);
      if (index < 0) {
        return null;
      }
      lastNumber = number;
      last = values.get(index);
    }
    return last;
  }

  public void put(long number, V value) {
    remove(number);
    int index = -1 - indexOf(number);
    if (values.size() == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * numbers.length);
    }
    System.arraycopy(numbers, index, numbers, index + 1, values.size() - index);
    numbers[index] = number;
    values.add(index, value);
  }

  public void remove(long number) {
    int index = indexOf(number);
    if (index >= 0) {
      values.remove(index);
      System.arraycopy(numbers, index + 1, numbers, index, values.size() - index);
      last = null;
    }
  }

  public void removeIf(LongPredicate which) {
    for (int i = values.size() - 1; i >= 0; i--) {
      if (which.test(numbers[i])) {
        remove(numbers[i]);
      }
    }
  }

  public void forEach(Consumer<V> action) {
    values.forEach(action);
  }

  private int indexOf(long number) {
    return Arrays.binarySearch(numbers, 0, values.size(), number);
  }
}
