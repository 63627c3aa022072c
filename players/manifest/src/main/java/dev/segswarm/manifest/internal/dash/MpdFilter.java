package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.timeline.RenditionIds;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Cuts an MPD down to some Representations. Periods stay, as later ones take their times from them.
 */
final class MpdFilter {
  private MpdFilter() {}

  static String keep(RemoteElements document, List<Representation> all, Set<String> ids) {
    Edits edits = new Edits(document.text());
    Set<XmlElement> kept = new HashSet<>();
    for (Representation representation : all) {
      if (ids.contains(representation.id())) {
        kept.add(representation.element());
        RenditionIds.pin(representation.element(), representation.id(), edits);
      } else {
        representation.element().remove(edits);
      }
    }
    for (XmlElement child : document.root().children()) {
      switch (child.name()) {
        case "Period" -> dropEmptySets(child, kept, edits);
        // These would lead a player back to the whole MPD.
        case "Location", "PatchLocation", "ContentSteering" -> child.remove(edits);
        default -> {}
      }
    }
    return edits.apply();
  }

  private static void dropEmptySets(XmlElement period, Set<XmlElement> kept, Edits edits) {
    Set<String> dropped = new HashSet<>();
    for (XmlElement set : period.children("AdaptationSet")) {
      if (set.children("Representation").stream().noneMatch(kept::contains)) {
        set.remove(edits);
        dropped.add(set.text("id"));
      }
    }
    Map.of("Preselection", "preselectionComponents", "Subset", "contains")
        .forEach(
            (name, members) ->
                period.children(name).stream()
                    .filter(
                        group ->
                            Codecs.split(group.text(members)).stream().anyMatch(dropped::contains))
                    .forEach(group -> group.remove(edits)));
  }
}
