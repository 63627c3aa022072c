package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.text.SteeringAnswer.Route;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the entries of a master playlist that are copies of each other on other servers. */
final class Redundancy {
  private static final int MOST_COPIES = 16;

  private final Source source;
  private final Map<String, List<MasterEntry>> copiesById = new HashMap<>();

  /** For each group, the first variant that uses it. */
  private final Map<String, MasterEntry> users = new HashMap<>();

  Redundancy(Source source, List<MasterEntry> entries) {
    this.source = source;
    Map<String, List<MasterEntry>> families = new HashMap<>();
    for (MasterEntry entry : entries) {
      if (entry.variant()) {
        entry.groups().forEach((type, group) -> users.putIfAbsent(type + group, entry));
        join(families, entry, likeness(entry));
      }
    }
    for (MasterEntry entry : entries) {
      if (!entry.variant()) {
        MasterEntry user = userOf(entry);
        join(families, entry, likeness(entry) + (user == null ? "" : copies(user).get(0).id()));
      }
    }
  }

  /** The first variant that names an alternative's group. */
  @Nullable MasterEntry userOf(MasterEntry alternative) {
    return users.get(alternative.type() + alternative.group());
  }

  @Nullable String backupOf(MasterEntry entry) {
    String first = copies(entry).get(0).id();
    return first.equals(entry.id()) ? null : first;
  }

  String pathway(MasterEntry entry) {
    MasterEntry user = entry.variant() ? null : userOf(entry);
    String pathway = (user == null ? entry : user).tag().get("PATHWAY-ID");
    return pathway.isEmpty() ? "." : pathway;
  }

  /** The entry's own URL, then those of its copies. */
  List<Route> routes(MasterEntry entry) {
    return Stream.concat(Stream.of(entry), copies(entry).stream())
        .distinct()
        .map(copy -> new Route(pathway(copy), source.resolve(copy.uri()), stableId(copy)))
        .toList();
  }

  private List<MasterEntry> copies(MasterEntry entry) {
    return copiesById.getOrDefault(entry.id(), List.of(entry));
  }

  private void join(Map<String, List<MasterEntry>> families, MasterEntry entry, String likeness) {
    if (entry.uri().isEmpty() || (entry.variant() && entry.bandwidth() == 0)) {
      return;
    }
    List<MasterEntry> family = families.computeIfAbsent(likeness, key -> new ArrayList<>());
    // The same URI again is the same video with other audio, and no copy.
    if (family.size() < MOST_COPIES
        && family.stream().noneMatch(e -> e.uri().equals(entry.uri()))) {
      family.add(entry);
      copiesById.put(entry.id(), family);
    }
  }

  /** Equal for entries with the same attributes. */
  static String likeness(MasterEntry entry) {
    return Stream.of(
            "BANDWIDTH",
            "CODECS",
            "RESOLUTION",
            "FRAME-RATE",
            "VIDEO-RANGE",
            "HDCP-LEVEL",
            "NAME",
            "LANGUAGE",
            "CHANNELS",
            "CHARACTERISTICS",
            "FORCED")
        .map(entry.tag()::get)
        .collect(Collectors.joining("\n", entry.variant() + " " + entry.type(), stableId(entry)));
  }

  private static String stableId(MasterEntry entry) {
    return entry.tag().get("STABLE-VARIANT-ID") + entry.tag().get("STABLE-RENDITION-ID");
  }
}
