package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Caption;
import dev.segswarm.manifest.internal.model.DrmSystem;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the descriptors that only a player asks for: accessibility and content protection. */
final class Descriptors {
  private static final String SYSTEM_PREFIX = "urn:uuid:";

  /** SCTE 214-1: {@code CC1=eng}, {@code eng}, or {@code 1=lang:eng,war:1}. */
  private static final Pattern CAPTION =
      Pattern.compile("(?:(?:CC)?(\\d{1,2})(?:=|$))?(?:lang:)?([A-Za-z-]*).*");

  private final List<XmlElement> levels;

  Descriptors(XmlElement representation, XmlElement set) {
    levels = List.of(representation, set);
  }

  /** In the words of DASH's roles. */
  List<String> accessibility() {
    return all("Accessibility").map(Descriptors::role).filter(role -> !role.isEmpty()).toList();
  }

  List<Caption> captions() {
    List<Caption> captions = new ArrayList<>();
    for (XmlElement descriptor : all("Accessibility").toList()) {
      String scheme = descriptor.text("schemeIdUri");
      boolean analogue = scheme.contains(":cea-608:");
      if (!analogue && !scheme.contains(":cea-708:")) {
        continue;
      }
      List<String> services = List.of(descriptor.text("value").split(";", Descriptions.MOST));
      for (int i = 0; i < services.size(); i++) {
        Matcher service = CAPTION.matcher(services.get(i).strip());
        if (service.matches() && (i == 0 || !service.group().isEmpty())) {
          // Two unnumbered languages of CEA-608 lie in different fields: CC1 and CC3.
          int implied = analogue && services.size() == 2 ? 2 * i + 1 : i + 1;
          String number = Objects.requireNonNullElse(service.group(1), String.valueOf(implied));
          captions.add(new Caption((analogue ? "CC" : "SERVICE") + number, service.group(2), ""));
        }
      }
    }
    return List.copyOf(captions);
  }

  List<DrmSystem> drmSystems() {
    List<XmlElement> all = all("ContentProtection").toList();
    String scheme =
        all.stream()
            .filter(element -> element.text("schemeIdUri").contains(":mp4protection:"))
            .map(element -> element.text("value"))
            .findFirst()
            .orElse("");
    List<UUID> keyIds =
        all.stream()
            .flatMap(element -> Stream.of(element.text("default_KID").split("\\s+")))
            .map(DrmSystem::parseId)
            .filter(Objects::nonNull)
            .toList();
    Map<UUID, DrmSystem> systems = new LinkedHashMap<>();
    for (XmlElement element : all) {
      String uri = element.text("schemeIdUri").toLowerCase(Locale.ROOT);
      UUID id =
          uri.startsWith(SYSTEM_PREFIX)
              ? DrmSystem.parseId(uri.substring(SYSTEM_PREFIX.length()))
              : null;
      if (id != null) {
        String box = child(element, "pssh");
        String licenseUrl = child(element, "Laurl", "laurl");
        systems.putIfAbsent(
            id, DrmSystem.of(id, scheme, keyIds, box, child(element, "pro"), licenseUrl));
      }
    }
    return systems.isEmpty() && !all.isEmpty()
        ? List.of(DrmSystem.of(DrmSystem.COMMON, scheme, keyIds, "", "", ""))
        : List.copyOf(systems.values());
  }

  private Stream<XmlElement> all(String name) {
    return levels.stream().flatMap(level -> level.children(name).stream().limit(Descriptions.MOST));
  }

  private static String role(XmlElement accessibility) {
    String scheme = accessibility.text("schemeIdUri");
    String value = accessibility.text("value");
    if (!scheme.contains(":AudioPurposeCS:")) {
      return scheme.contains(":dash:role:") ? value : "";
    }
    // TV-Anytime's purposes: for the visually impaired, and for the hard of hearing.
    return switch (value) {
      case "1" -> "description";
      case "2" -> "enhanced-audio-intelligibility";
      default -> "";
    };
  }

  private static String child(XmlElement parent, String... names) {
    return Stream.of(names)
        .flatMap(name -> parent.children(name).stream())
        .map(XmlElement::text)
        .findFirst()
        .orElse("");
  }
}
