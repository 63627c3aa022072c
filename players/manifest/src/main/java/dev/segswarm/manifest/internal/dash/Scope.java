package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.xml.XmlElement;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Elements that inherit from each other, the innermost first. */
record Scope(List<XmlElement> elements) {
  Scope inner(XmlElement element) {
    return new Scope(Stream.concat(Stream.of(element), elements.stream()).toList());
  }

  boolean isEmpty() {
    return elements.isEmpty();
  }

  XmlElement innermost() {
    return elements.get(0);
  }

  /** The innermost value of an attribute. */
  @Nullable String get(String attribute) {
    for (XmlElement element : elements) {
      String value = element.get(attribute);
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  String text(String attribute) {
    return Objects.requireNonNullElse(get(attribute), "");
  }

  /** The children of the innermost element that has any of this name. */
  List<XmlElement> children(String name) {
    for (XmlElement element : elements) {
      if (!element.children(name).isEmpty()) {
        return element.children(name);
      }
    }
    return List.of();
  }

  @Nullable XmlElement child(String name) {
    List<XmlElement> found = children(name);
    return found.isEmpty() ? null : found.get(0);
  }

  /** Each element's child of a name, which inherit from each other in turn. */
  Scope nested(String name) {
    return new Scope(
        elements.stream().flatMap(element -> element.children(name).stream().limit(1)).toList());
  }

  /** The essential and supplemental properties of all levels. */
  Stream<XmlElement> properties() {
    return elements.stream()
        .flatMap(
            element ->
                Stream.of("EssentialProperty", "SupplementalProperty")
                    .flatMap(name -> element.children(name).stream().limit(Descriptions.MOST)));
  }

  /** The innermost property whose scheme ends so. */
  Optional<XmlElement> property(String schemeEnd) {
    return properties().filter(p -> p.text("schemeIdUri").endsWith(schemeEnd)).findFirst();
  }
}
