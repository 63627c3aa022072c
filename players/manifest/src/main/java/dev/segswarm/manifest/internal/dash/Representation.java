package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Caption;
import dev.segswarm.manifest.internal.model.DrmSystem;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Quirk;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** A Representation in its period. */
record Representation(
    String id,
    TrackType type,
    Traits traits,
    Placement.InPeriod placement,
    XmlElement element,
    XmlElement set,
    Media media,
    Addressing addressing)
    implements Rendition {
  @Override
  public @Nullable Resource pendingIndex() {
    return addressing instanceof SingleFile file ? file.pendingIndex() : null;
  }

  @Override
  public boolean pendingIndexIsGuess() {
    return addressing instanceof SingleFile file && file.pendingIndexIsGuess();
  }

  @Override
  public Rendition withIndex(byte[] bytes) throws ManifestException {
    if (addressing instanceof SingleFile file && file.pendingIndex() != null) {
      return new Representation(
          id, type, traits, placement, element, set, media, file.withIndex(bytes));
    }
    return Rendition.super.withIndex(bytes);
  }

  @Override
  public SegmentList segments(Instant now) {
    return addressing.segments(now);
  }

  @Override
  public SegmentList writtenSegments(Instant now) {
    return addressing instanceof Sequence sequence ? sequence.written(now) : segments(now);
  }

  @Override
  public @Nullable Resource init() {
    return addressing.init();
  }

  @Override
  public Duration availabilityTimeOffset() {
    return addressing.schedule().early();
  }

  @Override
  public List<String> accessibility() {
    return new Descriptors(element, set).accessibility();
  }

  @Override
  public List<Caption> captions() {
    return new Descriptors(element, set).captions();
  }

  @Override
  public List<DrmSystem> drmSystems() {
    return new Descriptors(element, set).drmSystems();
  }

  @Override
  public Set<Quirk> quirks() {
    Set<Quirk> quirks = EnumSet.noneOf(Quirk.class);
    if (addressing instanceof Sequence sequence && sequence.startsLate()) {
      quirks.add(Quirk.LIST_STARTS_LATE);
    }
    if (addressing.schedule().timeline().isOpen()) {
      quirks.add(Quirk.END_IS_IMPLIED);
    }
    if (set.text("id").isEmpty()) {
      quirks.add(Quirk.SET_WITHOUT_ID);
    }
    if (set.child("EssentialProperty") != null) {
      quirks.add(Quirk.SET_IS_CONDITIONAL);
    }
    return quirks;
  }

  /** What a path that matched {@link LocalNames#PATH} means in this Representation's folder. */
  @Nullable Located locate(Matcher path) {
    String name = path.group(2);
    if (name == null) {
      long value = Values.whole(path.group(5), -1);
      boolean byTime = path.group(4).equals(LocalNames.BY_TIME);
      return addressing instanceof Sequence sequence && value >= 0 && value <= Timeline.MAX_TICKS
          ? sequence.locate(
              this, byTime, value, Values.whole(path.group(6), 1), !path.group(3).isEmpty())
          : null;
    }
    if (name.equals(LocalNames.FILE)) {
      return addressing.usesBaseFile() ? baseFile() : null;
    }
    Resource header =
        switch (name) {
          case LocalNames.INIT -> media.init();
          case LocalNames.INDEX -> media.header("index", "RepresentationIndex");
          case LocalNames.SWITCHING -> media.header("bitstreamSwitching", "BitstreamSwitching");
          default -> null;
        };
    return header == null ? null : new Located.Header(this, header);
  }

  private Located baseFile() {
    if (addressing instanceof SingleFile file && file.isWhole()) {
      SegmentList only = file.segments(Instant.EPOCH);
      if (!only.isEmpty()) {
        return new Located.Media(this, only.get(0));
      }
    }
    return new Located.File(this, media.bases().resolve("", null));
  }

  /** Leaves out the URLs, which may hold tokens. */
  @Override
  public String toString() {
    return type + " " + id;
  }
}
