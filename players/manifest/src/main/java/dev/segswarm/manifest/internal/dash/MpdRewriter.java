package dev.segswarm.manifest.internal.dash;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.xml.XmlElement;
import dev.segswarm.manifest.internal.xml.XmlText;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Points an MPD's media at {@link LocalNames}. Each Representation gets the one BaseURL that tells
 * it apart, so a template that several inherit can stay where it is.
 */
final class MpdRewriter {
  private static final Set<String> AFTER_BASE_URL =
      Set.of(
          "ExtendedBandwidth",
          "SubRepresentation",
          "SegmentBase",
          "SegmentList",
          "SegmentTemplate");

  private final XmlElement root;
  private final String url;
  private final UrlMapper mapper;
  private final Edits edits;
  private final Set<XmlElement> readable = new HashSet<>();
  private final Set<XmlElement> renamedLists = new HashSet<>();

  MpdRewriter(RemoteElements document, String url, UrlMapper mapper) {
    root = document.root();
    this.url = url;
    this.mapper = mapper;
    edits = new Edits(document.text());
  }

  String rewrite(List<Representation> representations) {
    String folder = mapper.map(new Reference(Reference.Kind.MEDIA_FOLDER, url, null, -1, null));
    for (Representation representation : representations) {
      giveBaseUrl(representation, folder);
      readable.add(representation.element());
      readable.add(representation.set());
      if (representation.addressing() instanceof Sequence sequence) {
        renameList(sequence);
      }
    }
    for (XmlElement link : RemoteElements.linksIn(root)) {
      link.change(edits, "href", href -> map(Reference.Kind.OTHER, href));
    }
    visitChildren(root);
    return edits.apply();
  }

  private void visitChildren(XmlElement parent) {
    for (XmlElement child : parent.children()) {
      boolean describesMedia =
          child.name().equals("Representation") || child.child("Representation") != null;
      if (describesMedia && !readable.contains(child) && child.get("href") == null) {
        child.remove(edits);
        continue;
      }
      switch (child.name()) {
        case "Period", "AdaptationSet", "Representation", "SegmentList", "SegmentBase" -> {
          renameTemplates(child);
          visitChildren(child);
        }
        case "SegmentTemplate" -> {
          child.change(edits, "media", LocalNames::template);
          renameTemplates(child);
          visitChildren(child);
        }
        case "Initialization" -> rename(child, "sourceURL", LocalNames.INIT);
        case "RepresentationIndex" -> rename(child, "sourceURL", LocalNames.INDEX);
        case "BitstreamSwitching" -> rename(child, "sourceURL", LocalNames.SWITCHING);
        // Failover and steering happen behind the new URLs, and a patch would bring back old ones.
        case "BaseURL", "ContentSteering", "PatchLocation" -> child.remove(edits);
        case "Location" -> child.setText(edits, map(Reference.Kind.LOCATION, child.text()));
        case "UTCTiming" -> mapTimeUrls(child);
        case "ProducerReferenceTime" -> visitChildren(child);
        case "EssentialProperty", "SupplementalProperty" ->
            child.change(edits, "url", font -> map(Reference.Kind.OTHER, font));
        default -> {}
      }
    }
  }

  private void renameTemplates(XmlElement element) {
    if (!element.name().startsWith("Segment")) {
      return;
    }
    rename(element, "initialization", LocalNames.INIT);
    element.change(
        edits,
        "bitstreamSwitching",
        old -> old.matches("true|false") ? old : LocalNames.SWITCHING + Urls.extension(old));
    element.change(
        edits,
        "index",
        old ->
            UrlTemplate.variesBySegment(old)
                ? LocalNames.INDEX_OF + LocalNames.template(old)
                : LocalNames.INDEX + Urls.extension(old));
  }

  private void renameList(Sequence sequence) {
    List<XmlElement> list = sequence.list();
    if (!list.isEmpty() && renamedLists.add(list.get(0))) {
      for (int i = 0; i < list.size(); i++) {
        rename(list.get(i), "media", sequence.keyOf(i));
        rename(list.get(i), "index", LocalNames.INDEX_OF + sequence.keyOf(i));
      }
    }
  }

  private void rename(XmlElement element, String attribute, String name) {
    element.change(edits, attribute, old -> name + Urls.extension(old));
  }

  /** It takes over the low-latency attributes of the BaseURLs that go. */
  private void giveBaseUrl(Representation representation, String folder) {
    BaseUrls bases = representation.media().bases();
    String base = folder + representation.id() + "/";
    if (representation.addressing().usesBaseFile()) {
      base += LocalNames.FILE + Urls.extension(bases.resolve("", null).url());
    }
    XmlElement element = representation.element();
    String name = element.prefix() + "BaseURL";
    StringBuilder xml = new StringBuilder("<").append(name);
    double early = bases.earlySeconds();
    if (early > 0) {
      String seconds =
          early > Values.MAX_SECONDS ? "INF" : BigDecimal.valueOf(early).toPlainString();
      xml.append(" availabilityTimeOffset=\"").append(seconds).append('"');
    }
    String complete = bases.complete();
    if (complete != null) {
      xml.append(" availabilityTimeComplete=\"").append(XmlText.escape(complete)).append('"');
    }
    xml.append('>').append(XmlText.escape(base)).append("</").append(name).append('>');
    element.children().stream()
        .filter(child -> AFTER_BASE_URL.contains(child.name()))
        .findFirst()
        .ifPresentOrElse(
            child -> child.insertBefore(edits, xml.toString()),
            () -> element.append(edits, xml.toString()));
  }

  private void mapTimeUrls(XmlElement timing) {
    if (timing.text("schemeIdUri").contains(":http-") && !timing.text("value").isEmpty()) {
      timing.change(
          edits,
          "value",
          urls ->
              Arrays.stream(urls.split("\\s+"))
                  .map(each -> map(Reference.Kind.TIME, each))
                  .collect(Collectors.joining(" ")));
    }
  }

  private String map(Reference.Kind kind, String written) {
    String absolute = Urls.resolve(url, written);
    return Urls.isHttp(absolute)
        ? mapper.map(new Reference(kind, absolute, null, -1, null))
        : written;
  }
}
