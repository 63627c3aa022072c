package dev.segswarm.manifest.internal.xml;

import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An element, as positions in its document's text. It changes only while it is parsed. */
public final class XmlElement {
  /** An attribute: all of it starts at {@code nameStart}, and its value lacks the quotes. */
  public record Attribute(String value, int nameStart, int start, int end) {}

  private final String text;
  private final String name;
  private final int start;
  private final int contentStart;
  private int end;
  private List<XmlElement> children = List.of();

  // Made on first use. Both are immutable, so a race only repeats the work.
  private @Nullable Map<String, Attribute> attributes;
  private @Nullable Map<String, List<XmlElement>> childrenByName;

  XmlElement(String text, String name, int start, int contentStart) {
    this.text = text;
    this.name = name;
    this.start = start;
    this.contentStart = contentStart;
    end = contentStart;
  }

  void add(XmlElement child) {
    if (children.isEmpty()) {
      children = new ArrayList<>(1);
    }
    children.add(child);
  }

  void closeAt(int position) {
    end = position;
  }

  /** Without its prefix. */
  public String name() {
    return name;
  }

  /** With its colon, or empty. */
  public String prefix() {
    return text.substring(start + 1, XmlParser.nameEnd(text, start + 1) - name.length());
  }

  public List<XmlElement> children() {
    return children;
  }

  public List<XmlElement> children(String childName) {
    Map<String, List<XmlElement>> byName = childrenByName;
    if (byName == null) {
      byName = Map.copyOf(children.stream().collect(Collectors.groupingBy(XmlElement::name)));
      childrenByName = byName;
    }
    return byName.getOrDefault(childName, List.of());
  }

  public @Nullable XmlElement child(String childName) {
    List<XmlElement> found = children(childName);
    return found.isEmpty() ? null : found.get(0);
  }

  /** An attribute's value, by its name without a prefix. */
  public @Nullable String get(String attribute) {
    Attribute found = attributes().get(attribute);
    return found == null ? null : found.value;
  }

  /** As {@link #get}, but empty if there is none. */
  public String text(String attribute) {
    return Objects.requireNonNullElse(get(attribute), "");
  }

  /** The text inside, without comments and surrounding blanks. */
  public String text() {
    return isEmptyTag() ? "" : XmlText.content(text.substring(contentStart, contentEnd()));
  }

  /** Reads the attributes without keeping them, for elements that come by the hundred thousand. */
  public Function<String, @Nullable String> glance() {
    Map<String, Attribute> read = XmlParser.attributes(text, start, contentStart);
    return attribute -> {
      Attribute found = read.get(attribute);
      return found == null ? null : found.value;
    };
  }

  public ManifestException fault(String message) {
    return Refusals.malformed(text, start, name + " " + message);
  }

  public void warn(Warnings warnings, String message) {
    warnings.add(start, name + " " + message);
  }

  /** Gives an attribute another value, if the element has it. */
  public void change(Edits edits, String attribute, UnaryOperator<String> change) {
    Attribute found = XmlParser.attributes(text, start, contentStart).get(attribute);
    if (found != null) {
      edits.replace(found.start, found.end, XmlText.escape(change.apply(found.value)));
    }
  }

  /** Changes an attribute, or adds it. */
  public void set(Edits edits, String attribute, String value) {
    if (get(attribute) != null) {
      change(edits, attribute, old -> value);
    } else {
      String written = " " + attribute + "=\"" + XmlText.escape(value) + "\"";
      edits.insert(XmlParser.nameEnd(text, start + 1), written);
    }
  }

  public void unset(Edits edits, String attribute) {
    Attribute found = attributes().get(attribute);
    if (found != null) {
      edits.replace(found.nameStart, found.end + 1, "");
    }
  }

  /** Replaces the text inside, if there is any. */
  public void setText(Edits edits, String value) {
    if (!isEmptyTag()) {
      edits.replace(contentStart, contentEnd(), XmlText.escape(value));
    }
  }

  public void replace(Edits edits, String xml) {
    edits.replace(start, end, xml);
  }

  /** Removes the element with the line break and indentation before it. */
  public void remove(Edits edits) {
    int from = start;
    while (from > 0 && TextDecoder.isBlank(text.charAt(from - 1))) {
      from--;
    }
    edits.replace(from, end, "");
  }

  public void insertBefore(Edits edits, String xml) {
    edits.insert(start, xml);
  }

  /** Adds a last child. */
  public void append(Edits edits, String xml) {
    if (isEmptyTag()) {
      edits.replace(end - 2, end, ">" + xml + "</" + prefix() + name + ">");
    } else {
      edits.insert(contentEnd(), xml);
    }
  }

  /** The start tag as it is written. */
  public String startTag() {
    return text.substring(start, contentStart);
  }

  /** The element as it is written. */
  public String xml() {
    return text.substring(start, end);
  }

  private boolean isEmptyTag() {
    return end == contentStart;
  }

  private int contentEnd() {
    return text.lastIndexOf('<', end - 1);
  }

  private Map<String, Attribute> attributes() {
    Map<String, Attribute> read = attributes;
    if (read == null) {
      read = Map.copyOf(XmlParser.attributes(text, start, contentStart));
      attributes = read;
    }
    return read;
  }
}
