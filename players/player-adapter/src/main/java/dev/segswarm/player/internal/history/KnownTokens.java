package dev.segswarm.player.internal.history;

import dev.segswarm.manifest.internal.model.Resource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The parts of a rendition's URLs that may change while the bytes stay the same. */
final class KnownTokens {
  /** An origin may invent parameter names without end. One that is forgotten is checked again. */
  private static final int MOST = 64;

  /** What the origin's bytes have shown of each part. */
  private final Map<Difference, Boolean> shown = new HashMap<>();

  private final Set<Difference> ofCopies = new HashSet<>();

  /** Whether all have been shown to be tokens. */
  boolean areProven(Set<Difference> differences) {
    return differences.stream().allMatch(each -> shown.getOrDefault(each, false));
  }

  /** Whether all are tokens, or look like tokens and have not been shown to be anything else. */
  boolean areLikely(Set<Difference> differences) {
    return differences.stream().allMatch(this::isLikely);
  }

  /** Whether two resources give the same bytes; with {@code orCopies}, or the same media. */
  boolean areSame(Resource before, Resource after, boolean orCopies) {
    return before.equals(after)
        || Difference.between(before, after).stream()
            .allMatch(each -> isLikely(each) || (orCopies && ofCopies.contains(each)));
  }

  void note(Set<Difference> differences, boolean areTokens) {
    if (shown.size() > MOST) {
      shown.clear();
    }
    differences.stream()
        .filter(each -> each.kind() != Difference.Kind.FACT)
        .forEach(each -> shown.put(each, areTokens));
  }

  /** These lead to a redundant copy, which another encoder may have made of the same media. */
  void noteCopies(Set<Difference> differences) {
    if (ofCopies.size() < MOST) {
      ofCopies.addAll(differences);
    }
  }

  private boolean isLikely(Difference difference) {
    return shown.getOrDefault(difference, difference.kind() == Difference.Kind.CREDENTIAL);
  }
}
