package dev.segswarm.demo.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** The kinds that an audience is made of, each with its share. */
record Mix<T>(List<Part<T>> parts) {
  record Part<T>(T kind, double share) {}

  static <T> Mix<T> allOf(T kind) {
    return new Mix<>(List.of(new Part<>(kind, 1)));
  }

  /** Reads {@code kind:share, kind:share}, or one kind alone. */
  static <T> Mix<T> parse(String text, Function<String, T> kinds, String example) {
    List<Part<T>> parts = new ArrayList<>();
    for (String part : text.split(",", -1)) {
      String[] sides = part.split(":", 2);
      double share = sides.length == 1 ? 1 : Quantities.share(sides[1].strip());
      parts.add(new Part<>(kinds.apply(sides[0].strip()), share));
    }
    Mix<T> mix = new Mix<>(List.copyOf(parts));
    if (Math.abs(mix.shareOf(kind -> true) - 1) >= 1e-6) {
      throw new IllegalArgumentException("the shares must add up to 100%, as in " + example);
    }
    return mix;
  }

  /** The kind at some point, from 0 to 1, of the audience. */
  T at(double point) {
    double below = 0;
    for (Part<T> part : parts) {
      below += part.share;
      if (point < below) {
        return part.kind;
      }
    }
    return parts.get(parts.size() - 1).kind;
  }

  double shareOf(Predicate<T> wanted) {
    return parts.stream().filter(part -> wanted.test(part.kind)).mapToDouble(Part::share).sum();
  }
}
