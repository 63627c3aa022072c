package dev.segswarm.manifest.internal.xml;

import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.text.Footprint;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.xml.XmlElement.Attribute;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Builds the tree of a document or a fragment, without recursion. */
public final class XmlParser {
  private static final int MOST_ELEMENTS = 1_000_000;
  private static final int MOST_NAMES = 10_000;
  private static final int LONGEST_TAG = 64 << 10;

  private final String text;
  private final Limits limits;
  private final Map<String, String> names = new HashMap<>();
  private final Deque<XmlElement> open = new ArrayDeque<>();
  private final List<XmlElement> roots = new ArrayList<>();
  private int elements;

  private XmlParser(String text, Limits limits) {
    this.text = text;
    this.limits = limits;
  }

  /** The name of the first element without its prefix, or empty. */
  public static String rootName(String text) {
    for (int at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) {
      if (text.startsWith("<!--", at)) {
        at = text.indexOf("-->", at + 4);
        if (at < 0) {
          break;
        }
      } else if (!text.startsWith("<?", at) && !text.startsWith("<!", at)) {
        return localName(text, at + 1);
      }
    }
    return "";
  }

  /** The first element. What follows it, such as a server's stray output, is not read. */
  public static XmlElement document(String text, Limits limits) throws ManifestException {
    List<XmlElement> roots = new XmlParser(text, limits).parse(true);
    if (roots.isEmpty()) {
      throw Refusals.malformed("the XML has no element");
    }
    return roots.get(0);
  }

  /** All elements of the top level. */
  public static List<XmlElement> fragment(String text, Limits limits) throws ManifestException {
    return new XmlParser(text, limits).parse(false);
  }

  private List<XmlElement> parse(boolean firstOnly) throws ManifestException {
    Footprint.checkXml(text, limits);
    int at = text.indexOf('<');
    while (at >= 0 && !(firstOnly && open.isEmpty() && !roots.isEmpty())) {
      at = text.indexOf('<', readMarkup(at));
    }
    if (!open.isEmpty()) {
      throw open.element().fault("is never closed; is the file cut off?");
    }
    return roots;
  }

  private int readMarkup(int at) throws ManifestException {
    if (text.startsWith("<!--", at)) {
      return after("-->", at + 4);
    }
    if (text.startsWith("<![CDATA[", at)) {
      return after("]]>", at + 4);
    }
    if (text.startsWith("<?", at)) {
      return after("?>", at + 1);
    }
    if (text.startsWith("<!", at)) {
      throw Refusals.malformed(text, at, "a DTD is not allowed in a manifest; remove the DOCTYPE");
    }
    return text.startsWith("</", at) ? readEndTag(at) : readStartTag(at);
  }

  private int readEndTag(int at) throws ManifestException {
    int end = after(">", at);
    String name = localName(text, at + 2);
    XmlElement element = open.poll();
    if (element == null || !element.name().equals(name) || text.lastIndexOf('<', end - 1) != at) {
      String expected =
          element == null ? "" : ", where " + Refusals.quote(element.name()) + " is open";
      throw Refusals.malformed(text, at, "an end tag for " + Refusals.quote(name) + expected);
    }
    element.closeAt(end);
    return end;
  }

  private int readStartTag(int at) throws ManifestException {
    String name = names.computeIfAbsent(localName(text, at + 1), same -> same);
    if (name.isEmpty()) {
      throw Refusals.malformed(text, at, "a '<' starts no tag");
    }
    int end = nameEnd(text, at + 1);
    while (end < text.length() && text.charAt(end) != '>') {
      char c = text.charAt(end);
      if (c == '<') {
        throw Refusals.malformed(
            text, at, "the tag " + Refusals.quote(name) + " lacks a '>' or a quote");
      }
      end = c == '"' || c == '\'' ? after(c == '"' ? "\"" : "'", end + 1) : end + 1;
    }
    end = after(">", end);
    checkLimits(end - at);
    XmlElement element = new XmlElement(text, name, at, end);
    if (open.isEmpty()) {
      roots.add(element);
    } else {
      open.element().add(element);
    }
    if (text.charAt(end - 2) != '/') {
      open.push(element);
    }
    return end;
  }

  private void checkLimits(int tagLength) throws ManifestException {
    if (open.size() >= limits.maxXmlDepth()) {
      throw Refusals.overLimit("the XML depth", limits.maxXmlDepth(), "levels");
    }
    if (++elements > MOST_ELEMENTS) {
      throw Refusals.overLimit("the XML element count", MOST_ELEMENTS, "elements");
    }
    if (names.size() > MOST_NAMES) {
      throw Refusals.overLimit("the XML vocabulary", MOST_NAMES, "element names");
    }
    if (tagLength > LONGEST_TAG) {
      throw Refusals.overLimit("the length of an XML tag", LONGEST_TAG, "characters");
    }
  }

  private int after(String closer, int from) throws ManifestException {
    int at = text.indexOf(closer, from);
    if (at < 0) {
      throw Refusals.malformed(
          text, from, "the closing " + closer + " is missing; is the file cut off?");
    }
    return at + closer.length();
  }

  /** The attributes of a start tag, whose quotes are known to pair up. */
  static Map<String, Attribute> attributes(String text, int tagStart, int tagEnd) {
    Map<String, Attribute> found = new HashMap<>();
    int nameStart = -1;
    int at = nameEnd(text, tagStart + 1);
    while (at < tagEnd) {
      char c = text.charAt(at);
      if (c == '"' || c == '\'') {
        int end = text.indexOf(c, at + 1);
        if (nameStart >= 0 && !text.startsWith("xmlns", nameStart)) {
          String value = XmlText.unescape(text.substring(at + 1, end)).strip();
          String name = localName(text, nameStart);
          Attribute attribute = new Attribute(value, nameStart, at + 1, end);
          // Of `id` and `vendor:id`, the plain one is the format's own.
          if (nameEnd(text, nameStart) - nameStart == name.length() || !found.containsKey(name)) {
            found.put(name, attribute);
          }
        }
        nameStart = -1;
        at = end + 1;
      } else if (isNameCharacter(c)) {
        nameStart = at;
        at = nameEnd(text, at);
      } else {
        at++;
      }
    }
    return found;
  }

  static int nameEnd(String text, int start) {
    int end = start;
    while (end < text.length() && isNameCharacter(text.charAt(end))) {
      end++;
    }
    return end;
  }

  private static String localName(String text, int start) {
    String name = text.substring(start, nameEnd(text, start));
    return name.substring(name.indexOf(':') + 1);
  }

  private static boolean isNameCharacter(char c) {
    return c > '>' ? !TextDecoder.isBlank(c) : c > ' ' && "/>=<\"'".indexOf(c) < 0;
  }
}
