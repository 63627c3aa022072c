package dev.segswarm.manifest.internal.dash;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.text.Impostors;
import dev.segswarm.manifest.internal.text.ManifestText;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.xml.XmlElement;
import dev.segswarm.manifest.internal.xml.XmlParser;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * An MPD with the remote elements (xlink) that the caller has fetched put in place.
 *
 * @param pending the URLs of those that are still missing
 * @param warnings about those that gave something else
 * @param asSent whether nothing has been put in place, so that a patch would fit the text
 */
record RemoteElements(
    String text, XmlElement root, List<String> pending, List<String> warnings, boolean asSent) {
  private static final String NOTHING = "urn:mpeg:dash:resolve-to-zero:2013";
  private static final Set<String> LINKABLE =
      Set.of("Period", "AdaptationSet", "EventStream", "SegmentList");
  private static final int DEEPEST = 5;
  private static final int MOST = 500;

  static RemoteElements resolve(String source, ReadContext context) throws ManifestException {
    String text = source;
    List<String> warnings = new ArrayList<>();
    for (int depth = 0; depth <= DEEPEST; depth++) {
      XmlElement root = XmlParser.document(text, context.limits());
      List<XmlElement> links = linksIn(root);
      if (links.size() > MOST) {
        throw Refusals.overLimit("the number of remote elements", MOST, "xlinks");
      }
      Edits edits = new Edits(text);
      Set<String> pending = new LinkedHashSet<>();
      for (XmlElement link : links) {
        String url = Urls.resolve(context.url(), link.text("href"));
        byte[] body = context.links().get(url);
        if (url.equals(NOTHING)) {
          link.remove(edits);
        } else if (body != null) {
          splice(link, body, edits, context.limits(), warnings);
        } else if (Urls.isHttp(url)) {
          pending.add(url);
        }
      }
      if (edits.isEmpty()) {
        return new RemoteElements(
            text, root, List.copyOf(pending), List.copyOf(warnings), depth == 0);
      }
      text = edits.apply();
    }
    throw Refusals.overLimit("the depth of remote elements", DEEPEST, "xlinks in a row");
  }

  /** The outermost elements that stand for remote ones. */
  static List<XmlElement> linksIn(XmlElement parent) {
    List<XmlElement> links = new ArrayList<>();
    for (XmlElement child : parent.children()) {
      boolean linkable = LINKABLE.contains(child.name());
      if (linkable && child.get("href") != null) {
        links.add(child);
      } else if (linkable || child.name().equals("Representation")) {
        links.addAll(linksIn(child));
      }
    }
    return links;
  }

  private static void splice(
      XmlElement link, byte[] body, Edits edits, Limits limits, List<String> warnings)
      throws ManifestException {
    Refusals.checkSize(edits.length() + body.length, limits);
    String remote = ManifestText.decode(body);
    String rootName = XmlParser.rootName(remote);
    if (rootName.isEmpty() && remote.startsWith("<")) {
      // A document without an element, as from an ad server that has nothing for this break.
      link.remove(edits);
      return;
    }
    List<XmlElement> elements =
        rootName.equals(link.name()) ? elementsOf(remote, limits) : List.of();
    if (elements.isEmpty()) {
      // A link that fails, or gives something else, leaves the local content in force.
      if (!remote.isEmpty()) {
        String problem = "is remote, and its URL gave " + Impostors.describe(body, remote);
        warnings.add(String.valueOf(link.fault(problem).getMessage()));
      }
      link.unset(edits, "href");
      link.unset(edits, "actuate");
      return;
    }
    link.replace(
        edits,
        elements.stream()
            .filter(element -> element.name().equals(link.name()))
            .map(XmlElement::xml)
            .collect(Collectors.joining("\n")));
  }

  /** None if the text is not well-formed. */
  private static List<XmlElement> elementsOf(String remote, Limits limits)
      throws ManifestException {
    try {
      return XmlParser.fragment(remote, limits);
    } catch (ManifestException fault) {
      if (fault.reason() == ManifestException.Reason.LIMIT) {
        throw fault;
      }
      return List.of();
    }
  }
}
