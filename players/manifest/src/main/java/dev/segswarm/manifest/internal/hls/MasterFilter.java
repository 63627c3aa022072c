package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.hls.Attributes.Attribute;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.text.Edits;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Cuts a master playlist down to some renditions, leaving no variant to name an empty group. */
final class MasterFilter {
  private MasterFilter() {}

  static String keep(String text, List<MasterEntry> entries, Set<String> ids) {
    Set<String> usedGroups = new HashSet<>();
    entries.stream()
        .filter(entry -> entry.variant() && ids.contains(entry.id()))
        .forEach(entry -> entry.groups().forEach((type, group) -> usedGroups.add(type + group)));
    // An entry without a URI describes media inside the variants, and stays while they do.
    Map<Boolean, List<MasterEntry>> byKept =
        entries.stream()
            .collect(
                Collectors.partitioningBy(
                    entry ->
                        ids.contains(entry.id())
                            || (entry.uri().isEmpty()
                                && usedGroups.contains(entry.type() + entry.group()))));
    List<MasterEntry> kept = byKept.getOrDefault(true, List.of());
    Edits edits = new Edits(text);
    for (MasterEntry entry : byKept.getOrDefault(false, List.of())) {
      edits.replace(entry.start(), entry.after(), "");
    }
    for (MasterEntry entry : kept) {
      String line = text.substring(entry.start(), entry.tagEnd());
      if (entry.tag().find(MasterEntry.ID_ATTRIBUTE) == null) {
        line += "," + MasterEntry.ID_ATTRIBUTE + "=\"" + entry.id() + "\"";
      }
      if (entry.variant()) {
        for (TrackType type : entry.groups().keySet()) {
          line = regrouped(line, type, kept);
        }
      }
      edits.replace(entry.start(), entry.tagEnd(), line);
    }
    for (Lines lines = new Lines(text); lines.advance(); ) {
      if (lines.startsWith("#EXT-X-CONTENT-STEERING")) {
        edits.replace(lines.start(), lines.next(), "");
      }
    }
    return edits.apply();
  }

  /** A variant's line that names a group of this type which still has members, or none. */
  private static String regrouped(String line, TrackType type, List<MasterEntry> kept) {
    List<String> left =
        kept.stream()
            .filter(e -> !e.variant() && e.type() == type)
            .map(MasterEntry::group)
            .toList();
    Attribute named =
        new Attributes(line, line.indexOf(':') + 1, line.length())
            .find(MasterEntry.GROUP_ATTRIBUTES.getOrDefault(type, ""));
    if (named == null || left.contains(line.substring(named.start(), named.end()))) {
      return line;
    }
    if (!left.isEmpty()) {
      return line.substring(0, named.start()) + left.get(0) + line.substring(named.end());
    }
    int after = Math.min(named.after() + 1, line.length());
    return line.substring(0, named.nameStart()) + line.substring(after);
  }
}
