package dev.segswarm.manifest.internal;

import dev.segswarm.manifest.internal.dash.DashReader;
import dev.segswarm.manifest.internal.hls.HlsReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.smooth.SmoothReader;
import dev.segswarm.manifest.internal.text.Impostors;
import dev.segswarm.manifest.internal.text.ManifestText;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.xml.XmlParser;

/** The way into this module. */
public final class ManifestReader {
  private ManifestReader() {}

  /** Reads a manifest of any format that came from a URL. */
  public static Manifest read(byte[] bytes, String url) throws ManifestException {
    return read(bytes, ReadContext.of(url));
  }

  /** Reads a manifest of any format. Neither its name nor its content type matters. */
  public static Manifest read(byte[] bytes, ReadContext context) throws ManifestException {
    Refusals.checkSize(bytes.length, context.limits());
    String text = ManifestText.decode(bytes);
    if (!text.startsWith("<") && HlsReader.recognizes(text)) {
      return HlsReader.read(text, context);
    }
    // Players refuse text before the XML, such as a server's warning.
    String xml = text.substring(Math.max(0, text.indexOf('<')));
    return switch (XmlParser.rootName(xml)) {
      case "MPD" -> DashReader.read(ManifestText.declaringUtf8(xml), context);
      case "Patch" -> DashReader.readPatch(xml, context);
      case "SmoothStreamingMedia" -> SmoothReader.read(ManifestText.declaringUtf8(xml), context);
      default -> throw Impostors.refuse(bytes, text);
    };
  }
}
