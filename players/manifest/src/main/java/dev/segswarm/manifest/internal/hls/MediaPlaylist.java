package dev.segswarm.manifest.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Refresh;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.ServerControl;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A playlist of segments. */
final class MediaPlaylist implements Manifest {
  /** A cache may serve a copy that is this many segments old. Further back is a restart. */
  private static final int STALEST = 2;

  /** A day in microseconds. Numbers that leap further, as to the time of day, skip no time. */
  private static final double LONGEST_ABSENCE = 86_400e6;

  private record Lone(SegmentTable table, SegmentList parts) implements Rendition {
    @Override
    public String id() {
      return "media";
    }

    @Override
    public TrackType type() {
      return TrackType.VIDEO;
    }

    @Override
    public Traits traits() {
      return Traits.NONE;
    }

    @Override
    public Placement placement() {
      return new Placement.Lone();
    }

    @Override
    public SegmentList segments(Instant now) {
      return table;
    }
  }

  private final Source source;
  private final SegmentTable table;
  private final Lone rendition;
  private final @Nullable ServerControl serverControl;
  private final Refresh refresh;
  private final boolean ended;
  private final Continuity continuity;

  MediaPlaylist(
      Source source,
      SegmentTable table,
      LowLatencyTags lowLatency,
      Duration target,
      boolean ended,
      @Nullable Manifest previous) {
    this.source = source;
    this.table = table;
    this.ended = ended;
    rendition = new Lone(table, lowLatency.parts());
    serverControl = lowLatency.serverControl();
    Duration partTarget = serverControl == null ? null : serverControl.partTarget();
    Duration interval = partTarget == null ? target : partTarget;
    refresh =
        new Refresh(target, ended ? null : interval, null, lowLatency.holdBack(), null, List.of());
    if (previous instanceof MediaPlaylist before) {
      continuity = compare(before);
      table.originMicros = originAfter(before);
      if (!table.countsDiscontinuities && continuity != Continuity.RESTARTED) {
        table.firstDiscontinuity = discontinuityAfter(before.table);
      }
    } else {
      continuity = Continuity.CONTINUES;
    }
  }

  String text() {
    return source.text;
  }

  SegmentTable table() {
    return table;
  }

  @Override
  public ManifestKind kind() {
    return ManifestKind.HLS_MEDIA;
  }

  @Override
  public String url() {
    return source.url;
  }

  @Override
  public List<Rendition> renditions() {
    return List.of(rendition);
  }

  @Override
  public boolean live() {
    return !ended;
  }

  @Override
  public @Nullable Duration duration() {
    return ended ? Values.micros(table.startMicros(table.size())) : null;
  }

  @Override
  public Refresh refresh() {
    return refresh;
  }

  @Override
  public List<String> warnings() {
    return source.warnings.list();
  }

  @Override
  public @Nullable ServerControl serverControl() {
    return serverControl;
  }

  @Override
  public Continuity continuity() {
    return continuity;
  }

  @Override
  public byte[] bytes() {
    return source.text.getBytes(UTF_8);
  }

  @Override
  public byte[] rewrite(UrlMapper mapper) {
    Rewriter rewriter = new Rewriter(source, table, mapper);
    table.rewrite(rewriter);
    return rewriter.finish();
  }

  @Override
  public Manifest keep(Set<String> renditionIds) {
    return this;
  }

  private Continuity compare(MediaPlaylist before) {
    SegmentTable old = before.table;
    long behind = old.firstNumber + old.size() - (table.firstNumber + table.size());
    long shared = Math.max(table.firstNumber, old.firstNumber);
    MediaSegment then = old.byNumber(shared);
    MediaSegment now = table.byNumber(shared);
    if (then == null || now == null) {
      boolean back = !table.isEmpty() && behind > 0;
      return back || (table.isEmpty() && table.firstNumber < old.firstNumber)
          ? Continuity.RESTARTED
          : behind > 0 ? Continuity.STALE : Continuity.CONTINUES;
    }
    Instant dated = then.dateTime();
    boolean same;
    if (dated != null && now.dateTime() != null) {
      same = Duration.between(dated, now.dateTime()).abs().compareTo(refresh.targetDuration()) < 0;
    } else {
      // A window that slid on is the same stream, even if tokens in its file names changed.
      same = (table.firstNumber > old.firstNumber && behind <= 0) || name(then).equals(name(now));
    }
    // Encoders begin at 0 or 1, so a window that is back there is more likely new than stale.
    boolean backAtStart = table.firstNumber < old.firstNumber && table.firstNumber <= 1;
    if (!same || ((behind > STALEST || backAtStart) && dated == null)) {
      return Continuity.RESTARTED;
    }
    boolean fewerParts = behind == 0 && !ended && openParts() < before.openParts();
    return behind > 0 || fewerParts ? Continuity.STALE : Continuity.CONTINUES;
  }

  private int openParts() {
    return serverControl == null ? 0 : serverControl.nextPart();
  }

  private static String name(MediaSegment segment) {
    return Urls.fileName(segment.url()).split(";", 2)[0] + " " + segment.range();
  }

  /** Counts on from the reading before, so that a segment keeps its number as tags slide out. */
  private long discontinuityAfter(SegmentTable old) {
    long shared = Math.max(table.firstNumber, old.firstNumber);
    MediaSegment then = old.byNumber(shared);
    MediaSegment now = table.byNumber(shared);
    if (then != null && now != null) {
      return Math.max(0, then.discontinuity() - now.discontinuity());
    }
    long last = old.isEmpty() ? old.firstDiscontinuity : old.get(old.size() - 1).discontinuity();
    boolean mayHaveMissedOne = last > 0 && table.firstNumber > old.firstNumber + old.size();
    return mayHaveMissedOne ? last + 1 : last;
  }

  private long originAfter(MediaPlaylist before) {
    SegmentTable old = before.table;
    long oldEnd = old.originMicros + old.startMicros(old.size());
    long ahead = table.firstNumber - old.firstNumber;
    if (continuity == Continuity.RESTARTED || ahead < -table.size()) {
      return oldEnd;
    }
    if (ahead < 0) {
      return old.originMicros - table.startMicros((int) -ahead);
    }
    if (ahead <= old.size()) {
      return old.originMicros + old.startMicros((int) ahead);
    }
    double missed = (double) (ahead - old.size()) * MediaParser.toMicros(refresh.targetDuration());
    return (long) Math.min(oldEnd + Math.min(missed, LONGEST_ABSENCE), Values.MAX_SECONDS * 1e6);
  }
}
