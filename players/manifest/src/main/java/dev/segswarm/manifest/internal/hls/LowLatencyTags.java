package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.hls.SegmentTable.DateTag;
import dev.segswarm.manifest.internal.hls.SegmentTable.Part;
import dev.segswarm.manifest.internal.hls.SegmentTable.State;
import dev.segswarm.manifest.internal.hls.Source.Slot;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.ServerControl;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Collects a media playlist's parts, hints, reports and server control while it is parsed. */
final class LowLatencyTags {
  private static final int MOST_PARTS = 50_000;
  private static final int MOST_REPORTS = 1000;
  private static final long MAX_SEQUENCE = (1L << 53) / MediaSegment.PARTS_PER_SEGMENT - 1;

  private final Source source;
  private final SegmentTable table;
  private final List<Part> parts = new ArrayList<>();
  private final List<Attributes> reports = new ArrayList<>();
  private @Nullable Attributes control;
  private @Nullable Duration partTarget;
  private @Nullable Part hint;

  // Of the segment that is not complete yet.
  private int openParts;
  private long openMicros;
  private int firstOpenSlot;
  private long rangeEnd;

  LowLatencyTags(Source source, SegmentTable table) {
    this.source = source;
    this.table = table;
  }

  boolean hasParts() {
    return !parts.isEmpty() || hint != null;
  }

  void readPartInf(Attributes tag) {
    Duration target = Values.seconds(tag.get("PART-TARGET"));
    partTarget = target == null || target.isZero() ? null : target;
  }

  void readServerControl(Attributes tag) {
    control = tag;
  }

  void readReport(Attributes tag) {
    source.addUrl(tag, "URI", Reference.Kind.REPORT);
    if (!tag.get("URI").isEmpty() && reports.size() < MOST_REPORTS) {
      reports.add(tag);
    }
  }

  void readPart(Lines lines, State state, @Nullable DateTag date) throws ManifestException {
    Attributes tag = lines.attributes();
    long micros = MediaParser.toMicros(Values.seconds(tag.get("DURATION")));
    // A faulty part does not hide the segments, which are all that most players need.
    if (tag.get("URI").isEmpty()) {
      source.warnings.add(lines.start(), "an EXT-X-PART without a URI is ignored");
      return;
    }
    if (micros < 0 || openMicros + micros > Values.MAX_SECONDS * 1e6) {
      source.warnings.add(lines.start(), "a part has no valid DURATION; taking the part target");
      micros =
          openMicros > Values.MAX_SECONDS * 1e6 ? 0 : Math.max(0, MediaParser.toMicros(partTarget));
    }
    if (parts.size() >= MOST_PARTS) {
      throw Refusals.overLimit("the part count", MOST_PARTS, "parts in a playlist");
    }
    Span range = null;
    if (tag.find("BYTERANGE") != null) {
      range = MediaParser.byteRange(source, lines, tag.get("BYTERANGE"), rangeEnd);
      rangeEnd = range == null ? rangeEnd : range.offset() + range.length();
    }
    if (openParts == 0) {
      firstOpenSlot = source.slots.size();
    }
    parts.add(nextPart(tag, range, micros, state, date));
    if (range != null) {
      source.addOffset(Objects.requireNonNull(tag.find("BYTERANGE")), range);
    }
    hint = null;
    openParts++;
    openMicros += micros;
  }

  void readHint(Lines lines, State state, @Nullable DateTag date) throws ManifestException {
    Attributes tag = lines.attributes();
    long offset = Math.max(0, Values.whole(tag.get("BYTERANGE-START"), 0));
    long length = Values.whole(tag.get("BYTERANGE-LENGTH"), -1);
    boolean ranged = tag.find("BYTERANGE-START") != null || length > 0;
    Span range = ranged ? new Span(offset, length > 0 && offset + length > 0 ? length : -1) : null;
    // An open range runs on through later parts, so it is not the bytes of any one part.
    boolean onePart = range == null ? !isFileOfLastPart(tag.get("URI")) : range.length() > 0;
    if (tag.get("TYPE").equals("PART") && onePart && hint == null && !tag.get("URI").isEmpty()) {
      hint = nextPart(tag, range, Math.max(0, MediaParser.toMicros(partTarget)), state, date);
    } else {
      boolean map = tag.get("TYPE").equals("MAP");
      Reference.Kind kind = map ? Reference.Kind.INIT : Reference.Kind.OTHER;
      source.addUrl(
          tag.find("URI"), kind, range, map ? table.firstNumber + table.size() : -1, null);
    }
  }

  /** Called at a segment's URI, before the segment joins the table. */
  void endSegment(long micros) {
    if (openParts > 0 && openParts == parts.size() && lacksAPart(micros)) {
      // The origin has dropped the oldest parts, so positions no longer tell which parts these are.
      parts.clear();
      for (int i = firstOpenSlot; i < source.slots.size(); i++) {
        Slot slot = source.slots.get(i);
        if (slot.kind() == Reference.Kind.PART) {
          source.slots.set(
              i, new Slot(slot.start(), slot.end(), Reference.Kind.OTHER, slot.range(), -1, null));
        }
      }
    }
    hint = null;
    openParts = 0;
    openMicros = 0;
  }

  SegmentList parts() {
    List<Part> all = new ArrayList<>(parts);
    if (hint != null) {
      all.add(hint);
    }
    return table.listOf(all);
  }

  @Nullable Duration holdBack() {
    return seconds("HOLD-BACK");
  }

  @Nullable ServerControl serverControl() {
    if (control == null && partTarget == null && !hasParts()) {
      return null;
    }
    return new ServerControl(
        control != null && control.isYes("CAN-BLOCK-RELOAD"),
        partTarget,
        seconds("PART-HOLD-BACK"),
        seconds("CAN-SKIP-UNTIL"),
        table.firstNumber + table.size(),
        openParts,
        hint != null,
        reports.stream().map(this::report).toList());
  }

  private ServerControl.Report report(Attributes tag) {
    return new ServerControl.Report(
        source.resolve(tag.get("URI")),
        Values.whole(tag.get("LAST-MSN"), -1),
        tag.find("LAST-PART") == null ? -1 : Values.count(tag.get("LAST-PART")));
  }

  private @Nullable Duration seconds(String attribute) {
    return control == null ? null : Values.seconds(control.get(attribute));
  }

  private boolean isFileOfLastPart(String uri) {
    Resource last = parts.isEmpty() ? null : parts.get(parts.size() - 1).written();
    return last != null && (last.range() != null || last.url().equals(uri));
  }

  private boolean lacksAPart(long segmentMicros) {
    long shortest = parts.stream().mapToLong(Part::micros).min().orElse(0);
    return segmentMicros - openMicros > shortest / 2;
  }

  private Part nextPart(
      Attributes tag, @Nullable Span range, long micros, State state, @Nullable DateTag date)
      throws ManifestException {
    long sequence = table.firstNumber + table.size();
    if (openParts >= MediaSegment.PARTS_PER_SEGMENT) {
      throw Refusals.overLimit(
          "the part count", MediaSegment.PARTS_PER_SEGMENT, "parts in a segment");
    }
    if (sequence > MAX_SEQUENCE) {
      throw Refusals.overLimit("the media sequence", MAX_SEQUENCE, "for a playlist with parts");
    }
    long number = MediaSegment.partNumber(sequence, openParts);
    source.addUrl(tag.find("URI"), Reference.Kind.PART, range, number, null);
    return new Part(
        table.size(),
        openParts,
        Resource.of(tag.get("URI"), range),
        table.startMicros(table.size()) + openMicros,
        micros,
        tag.isYes("GAP") || (range == null && tag.find("BYTERANGE") != null),
        state,
        date);
  }
}
