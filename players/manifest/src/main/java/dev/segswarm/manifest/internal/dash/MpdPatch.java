package dev.segswarm.manifest.internal.dash;

import dev.segswarm.common.internal.Dates;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.xml.XmlElement;
import dev.segswarm.manifest.internal.xml.XmlParser;
import dev.segswarm.manifest.internal.xml.XmlText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Applies an MPD patch (ISO/IEC 23009-1, 5.15), whose operations are those of RFC 5261. */
final class MpdPatch {
  /**
   * Each operation reads the MPD anew. Past so many characters in all, the whole MPD is cheaper.
   */
  private static final long MOST_WORK = 64 << 20;

  /** Groups: an at sign, the name without its prefix, and the conditions. */
  private static final Pattern STEP =
      Pattern.compile("/?(@?)(?:[\\w.-]+:)?([\\w.-]+(?:\\(\\))?|\\*)((?:\\[[^\\]]*\\]){0,8})");

  /** Groups: a position, or else an attribute and its value. */
  private static final Pattern CONDITION =
      Pattern.compile(
          "\\[\\s*(?:(\\d{1,9}|last\\(\\))|@(?:[\\w.-]+:)?([\\w.-]+)\\s*=\\s*['\"]?([^'\"\\]]*)['\"]?)\\s*\\]");

  private static final Pattern NAMESPACE =
      Pattern.compile("(xmlns:[\\w.-]+)\\s*=\\s*['\"]([^'\"]*)");

  /** An element, or one of its attributes, or its text. */
  private record Selected(XmlElement element, @Nullable String attribute, boolean text) {}

  private MpdPatch() {}

  /** The MPD that the origin has now. */
  static String apply(String patchText, RemoteElements before, Limits limits)
      throws ManifestException {
    XmlElement patch = XmlParser.document(patchText, limits);
    Instant base = Dates.iso(patch.text("originalPublishTime"));
    if (!patch.text("mpdId").equals(before.root().text("id"))
        || base == null
        || !base.equals(Dates.iso(before.root().text("publishTime")))) {
      throw patch.fault("is for another MPD, or for another version of it");
    }
    String text = before.text();
    XmlElement root = before.root();
    long work = 0;
    for (XmlElement operation : patch.children()) {
      work += text.length();
      if (work > MOST_WORK) {
        throw Refusals.overLimit("the work of applying a patch", MOST_WORK, "characters");
      }
      Edits edits = new Edits(text);
      carryOut(operation, select(operation, root), edits);
      Refusals.checkSize(edits.length(), limits);
      text = edits.apply();
      root = XmlParser.document(text, limits);
    }
    Edits edits = new Edits(text);
    if (patch.get("publishTime") != null) {
      root.set(edits, "publishTime", patch.text("publishTime"));
    }
    // What was added may use prefixes that only the patch declares.
    for (Matcher declared = NAMESPACE.matcher(patch.startTag()); declared.find(); ) {
      if (!root.startTag().contains(declared.group(1) + "=")) {
        root.set(edits, declared.group(1), declared.group(2));
      }
    }
    return edits.apply();
  }

  private static void carryOut(XmlElement operation, Selected selected, Edits edits)
      throws ManifestException {
    XmlElement element = selected.element;
    String type = operation.text("type");
    String attribute = type.startsWith("@") ? type.substring(1) : selected.attribute;
    String content =
        operation.children().stream().map(XmlElement::xml).collect(Collectors.joining());
    boolean removes = operation.name().equals("remove");
    if (!removes && !operation.name().equals("add") && !operation.name().equals("replace")) {
      throw operation.fault("is no operation of a patch");
    }
    if (attribute != null) {
      changeAttribute(operation, element, attribute, edits);
    } else if (selected.text) {
      element.setText(edits, removes ? "" : operation.text());
    } else if (removes) {
      element.remove(edits);
    } else if (operation.name().equals("replace")) {
      element.replace(edits, content);
    } else {
      add(
          element,
          operation.text("pos"),
          content.isEmpty() ? XmlText.escape(operation.text()) : content,
          edits);
    }
  }

  private static void changeAttribute(
      XmlElement operation, XmlElement element, String name, Edits edits) throws ManifestException {
    String local = name.substring(name.indexOf(':') + 1);
    if (!name.matches("[\\w.:-]+")) {
      throw operation.fault("names no attribute");
    } else if (operation.name().equals("remove")) {
      element.unset(edits, local);
    } else {
      element.set(edits, element.get(local) == null ? name : local, operation.text());
    }
  }

  private static void add(XmlElement element, String position, String content, Edits edits) {
    if (position.equals("before")) {
      element.insertBefore(edits, content);
    } else if (position.equals("after")) {
      element.replace(edits, element.xml() + content);
    } else if (position.equals("prepend") && !element.children().isEmpty()) {
      element.children().get(0).insertBefore(edits, content);
    } else {
      element.append(edits, content);
    }
  }

  /** The part of XPath that RFC 5261 allows, without its functions on text and ids. */
  private static Selected select(XmlElement operation, XmlElement root) throws ManifestException {
    String path = operation.text("sel");
    Matcher step = STEP.matcher(path);
    List<XmlElement> found = null;
    for (int at = 0; at < path.length() || found == null; at = step.end()) {
      if (!step.region(at, path.length()).lookingAt()) {
        throw operation.fault("has a selector that is not understood");
      }
      String name = step.group(2);
      boolean isText = name.equals("text()");
      if (found != null && (isText || !step.group(1).isEmpty())) {
        return new Selected(only(found, operation), isText ? null : name, isText);
      }
      List<XmlElement> next = new ArrayList<>();
      for (List<XmlElement> siblings :
          found == null
              ? List.of(List.of(root))
              : found.stream().map(XmlElement::children).toList()) {
        next.addAll(matching(siblings, name, step.group(3), operation));
      }
      found = next;
    }
    return new Selected(only(found, operation), null, false);
  }

  private static List<XmlElement> matching(
      List<XmlElement> siblings, String name, String conditions, XmlElement operation)
      throws ManifestException {
    List<XmlElement> left =
        siblings.stream().filter(one -> name.equals("*") || one.name().equals(name)).toList();
    Matcher condition = CONDITION.matcher(conditions);
    for (int at = 0; at < conditions.length(); at = condition.end()) {
      if (!condition.region(at, conditions.length()).lookingAt()) {
        throw operation.fault("has a condition that is not understood");
      }
      String position = condition.group(1);
      String attribute = condition.group(2);
      String value = condition.group(3);
      if (position == null) {
        left = left.stream().filter(one -> value.equals(one.glance().apply(attribute))).toList();
      } else {
        int index = position.startsWith("last") ? left.size() : Integer.parseInt(position);
        left = index < 1 || index > left.size() ? List.of() : List.of(left.get(index - 1));
      }
    }
    return left;
  }

  private static XmlElement only(List<XmlElement> found, XmlElement operation)
      throws ManifestException {
    if (found.size() != 1) {
      throw operation.fault("selects " + found.size() + " elements, where it must select one");
    }
    return found.get(0);
  }
}
