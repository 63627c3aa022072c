package dev.segswarm.manifest.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Short ways to read and rewrite manifests that are written in a test. */
public final class Samples {
  public static final String URL = "https://origin.test/show/top?token=a%2Fb";
  public static final String FOLDER = "https://origin.test/show/";
  public static final String GATEWAY = "http://127.0.0.1:1/m/";

  private Samples() {}

  public static Manifest read(String text) throws ManifestException {
    return read(text, ReadContext.of(URL));
  }

  public static Manifest read(String text, ReadContext context) throws ManifestException {
    return ManifestReader.read(text.getBytes(UTF_8), context);
  }

  public static Manifest refresh(String text, Manifest previous) throws ManifestException {
    return read(text, ReadContext.of(URL).withPrevious(previous));
  }

  public static SegmentList segments(Manifest manifest) {
    return manifest.renditions().get(0).segments(Instant.EPOCH);
  }

  public static List<String> names(List<MediaSegment> segments) {
    return segments.stream().map(segment -> segment.url().replace(FOLDER, "")).toList();
  }

  /** Names each URL by its kind and number. */
  public static String rewritten(Manifest manifest) {
    return new String(manifest.rewrite(Samples::label), UTF_8);
  }

  public static List<Reference> references(Manifest manifest) {
    List<Reference> seen = new ArrayList<>();
    manifest.rewrite(reference -> seen.add(reference) ? label(reference) : "");
    return seen;
  }

  public static String text(Manifest manifest) {
    return new String(manifest.bytes(), UTF_8);
  }

  private static String label(Reference reference) {
    if (reference.kind() == Reference.Kind.MEDIA_FOLDER) {
      return GATEWAY;
    }
    return "/"
        + reference.kind().name().toLowerCase(Locale.ROOT)
        + (reference.number() < 0 ? "" : reference.number())
        + Objects.requireNonNullElse(reference.renditionId(), "")
        + reference.extension();
  }
}
