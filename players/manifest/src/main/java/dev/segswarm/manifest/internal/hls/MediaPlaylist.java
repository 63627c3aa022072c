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
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A playlist of segments. */
final class MediaPlaylist implements Manifest {
  private static final Pattern BEFORE_LAST_NUMBER = Pattern.compile("^.*\\D(?=\\d)");

  /** A day in microseconds. Numbers that leap further, as to the time of day, skip no time. */
  private static final double LONGEST_ABSENCE = 86_400e6;

  /**
   * How much of the stream a playlist says that it lists.
   *
   * @param closed it has {@code EXT-X-ENDLIST}
   * @param partial it has an {@code EXT-X-SKIP} that was not filled in
   */
  record Extent(boolean closed, boolean markedVod, boolean partial) {}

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
  private final Extent extent;
  private final boolean ended;
  private final Continuity continuity;
  private final boolean guessed;

  MediaPlaylist(
      Source source,
      SegmentTable table,
      LowLatencyTags lowLatency,
      Duration target,
      Extent extent,
      @Nullable Manifest previous) {
    this.source = source;
    this.table = table;
    this.extent = extent;
    ended = extent.closed || extent.markedVod;
    rendition = new Lone(table, lowLatency.parts());
    serverControl = lowLatency.serverControl();
    Duration partTarget = serverControl == null ? null : serverControl.partTarget();
    Duration interval = partTarget == null ? target : partTarget;
    refresh =
        new Refresh(target, ended ? null : interval, null, lowLatency.holdBack(), null, List.of());
    if (previous instanceof MediaPlaylist before) {
      guessed = mayBeLagOrRestart(before);
      continuity = compare(before);
      table.originMicros = originAfter(before);
      if (!table.countsDiscontinuities && continuity != Continuity.RESTARTED) {
        table.firstDiscontinuity = discontinuityAfter(before.table);
      }
    } else {
      guessed = false;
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
  public boolean mayGrow() {
    return !extent.closed;
  }

  @Override
  public boolean isPartial() {
    return extent.partial;
  }

  @Override
  public boolean continuityIsGuess() {
    return guessed;
  }

  @Override
  public @Nullable Duration duration() {
    return ended ? Values.micros(table.startMicros(table.size())) : null;
  }

  @Override
  public @Nullable Duration startOffset() {
    return source.startOffset;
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
    if (ended && before.ended) {
      return Continuity.CONTINUES;
    }
    long behind = behind(before);
    if (guessed) {
      // Encoders begin at 0 or 1, so a window that is back there is more likely new than stale.
      boolean backAtStart = table.firstNumber < old.firstNumber && table.firstNumber <= 1;
      return backAtStart ? Continuity.RESTARTED : Continuity.STALE;
    }
    if (table.isEmpty() && !ended) {
      return table.firstNumber < old.firstNumber
          ? Continuity.RESTARTED
          : behind > 0 ? Continuity.STALE : Continuity.CONTINUES;
    }
    Boolean sameByDate = isDatedLike(before);
    if (behind > 0) {
      boolean same = Boolean.TRUE.equals(sameByDate);
      return !same ? Continuity.RESTARTED : ended ? Continuity.CONTINUES : Continuity.STALE;
    }
    // A window that slid on is the same stream, even if tokens in its file names changed.
    boolean slid = table.firstNumber > old.firstNumber;
    if (sameByDate != null ? !sameByDate : !slid && !isNamedLike(old, MediaPlaylist::counter)) {
      return Continuity.RESTARTED;
    }
    boolean fewerParts = behind == 0 && !ended && openParts() < before.openParts();
    return fewerParts ? Continuity.STALE : Continuity.CONTINUES;
  }

  /** How many segments before the earlier reading's end this one ends. */
  private long behind(MediaPlaylist before) {
    return before.table.firstNumber + before.table.size() - (table.firstNumber + table.size());
  }

  private boolean mayBeLagOrRestart(MediaPlaylist before) {
    long behind = behind(before);
    return !ended
        && !table.isEmpty()
        && behind > 0
        && isWithinLag(behind)
        && isDatedLike(before) == null
        && isNamedLike(before.table, MediaPlaylist::name);
  }

  private boolean isWithinLag(long segments) {
    long target = Math.max(1, refresh.targetDuration().toMillis());
    return segments <= Math.max(2, Continuity.LONGEST_LAG.toMillis() / target);
  }

  /** Whether the dates are those of the same run of the encoder; null if they do not say. */
  private @Nullable Boolean isDatedLike(MediaPlaylist before) {
    SegmentTable old = before.table;
    long shared = Math.max(table.firstNumber, old.firstNumber);
    MediaSegment then = old.byNumber(shared);
    MediaSegment now = table.byNumber(shared);
    boolean overlaps = now != null;
    now = overlaps || table.isEmpty() ? now : table.get(table.size() - 1);
    Instant earlier = then == null ? null : then.dateTime();
    Instant later = now == null ? null : now.dateTime();
    if (earlier == null || later == null) {
      return null;
    }
    return overlaps
        ? Duration.between(earlier, later).abs().compareTo(refresh.targetDuration()) < 0
        : later.isBefore(earlier) && isWithinLag(behind(before));
  }

  /** Compares the first segment that both readings list. True if there is none. */
  private boolean isNamedLike(SegmentTable old, Function<MediaSegment, String> naming) {
    long shared = Math.max(table.firstNumber, old.firstNumber);
    MediaSegment then = old.byNumber(shared);
    MediaSegment now = table.byNumber(shared);
    return then == null || now == null || naming.apply(then).equals(naming.apply(now));
  }

  private int openParts() {
    return serverControl == null ? 0 : serverControl.nextPart();
  }

  private static String name(MediaSegment segment) {
    return Urls.mediaName(segment.url()).split(";", 2)[0] + " " + segment.range();
  }

  /** A name from its last number on. What comes before that may be a session's id. */
  private static String counter(MediaSegment segment) {
    String name = Urls.mediaName(segment.url()).split(";", 2)[0];
    String stem = name.substring(0, name.length() - Urls.extension(name).length());
    return BEFORE_LAST_NUMBER.matcher(stem).replaceFirst("") + " " + segment.range();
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
    if (ended && before.ended && table.byNumber(old.firstNumber) == null) {
      return old.originMicros;
    }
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
