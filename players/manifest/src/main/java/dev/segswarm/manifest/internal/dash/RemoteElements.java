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
 */
record RemoteElements(String text, XmlElement root, List<String> pending) {
  private static final String NOTHING = "urn:mpeg:dash:resolve-to-zero:2013";
  private static final Set<String> LINKABLE =
      Set.of("Period", "AdaptationSet", "EventStream", "SegmentList");
  private static final int DEEPEST = 5;
  private static final int MOST = 500;

  static RemoteElements resolve(String source, ReadContext context) throws ManifestException {
    String text = source;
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
          splice(link, body, edits, context.limits());
        } else if (Urls.isHttp(url)) {
          pending.add(url);
        }
      }
      if (edits.isEmpty()) {
        return new RemoteElements(text, root, List.copyOf(pending));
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

  private static void splice(XmlElement link, byte[] body, Edits edits, Limits limits)
      throws ManifestException {
    Refusals.checkSize(edits.length() + body.length, limits);
    String remote = ManifestText.decode(body);
    if (remote.isEmpty()) {
      link.unset(edits, "href");
      link.unset(edits, "actuate");
      return;
    }
    if (!XmlParser.rootName(remote).equals(link.name())) {
      throw link.fault("is remote, and its URL gave " + Impostors.describe(body, remote));
    }
    link.replace(
        edits,
        XmlParser.fragment(remote, limits).stream()
            .filter(element -> element.name().equals(link.name()))
            .map(XmlElement::xml)
            .collect(Collectors.joining("\n")));
  }
}
