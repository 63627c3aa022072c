package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the Cues of a WebM file. That takes the file's head first, which says where cue positions
 * count from and what their times mean.
 */
record WebmCues(Resource wanted, Resource cues, @Nullable Head head) implements FileIndex {
  private static final int SEGMENT = 0x18538067;
  private static final int INFO = 0x1549A966;
  private static final int TIMESTAMP_SCALE = 0x2AD7B1;
  private static final int DURATION = 0x4489;
  private static final int CUES = 0x1C53BB6B;
  private static final int CUE_POINT = 0xBB;
  private static final int CUE_TIME = 0xB3;
  private static final int CUE_TRACK_POSITIONS = 0xB7;
  private static final int CUE_CLUSTER_POSITION = 0xF1;
  private static final long UNKNOWN_SIZE = -1;

  /**
   * What the head says.
   *
   * @param dataEnd -1 if not known
   * @param duration in ticks, or 0
   */
  record Head(long dataStart, long dataEnd, long tickNanos, double duration) {}

  WebmCues(Resource init, Resource cues) {
    this(init, cues, null);
  }

  @Override
  public IndexStep read(ByteBuffer bytes, Limits limits) throws ManifestException {
    return head == null ? new WebmCues(cues, cues, readHead(bytes)) : readCues(bytes, head, limits);
  }

  private Head readHead(ByteBuffer bytes) throws ManifestException {
    while (id(bytes) != SEGMENT) {
      FileIndex.skip(bytes, size(bytes));
    }
    long size = size(bytes);
    long dataStart = FileIndex.offsetOf(wanted) + bytes.position();
    ByteBuffer info = required(bytes, INFO, "Info");
    ByteBuffer scale = find(info.duplicate(), TIMESTAMP_SCALE);
    ByteBuffer length = find(info, DURATION);
    double duration = 0;
    if (length != null) {
      duration = length.remaining() == 4 ? length.getFloat() : length.getDouble();
    }
    long tickNanos = scale == null ? 1_000_000 : unsigned(scale);
    return new Head(dataStart, size == UNKNOWN_SIZE ? -1 : dataStart + size, tickNanos, duration);
  }

  private Cuts readCues(ByteBuffer bytes, Head head, Limits limits) throws ManifestException {
    ByteBuffer points = required(bytes, CUES, "Cues");
    List<long[]> clusters = new ArrayList<>();
    long[] last = {-1, -1};
    for (ByteBuffer point = find(points, CUE_POINT);
        point != null;
        point = find(points, CUE_POINT)) {
      long micros = micros(unsigned(required(point.duplicate(), CUE_TIME, "CueTime")), head);
      ByteBuffer positions = required(point, CUE_TRACK_POSITIONS, "CueTrackPositions");
      long position = unsigned(required(positions, CUE_CLUSTER_POSITION, "CueClusterPosition"));
      // Several cues may point into one cluster.
      if (micros > last[0] && head.dataStart + position > last[1]) {
        last = new long[] {micros, head.dataStart + position};
        clusters.add(last);
        Refusals.checkSegments(clusters.size(), limits);
      }
    }
    long cuesStart = FileIndex.offsetOf(cues);
    long endByte = cuesStart > last[1] ? cuesStart : head.dataEnd;
    long endMicros = micros(head.duration, head);
    Timeline.Builder timeline = new Timeline.Builder(clusters.size());
    List<Span> ranges = new ArrayList<>();
    for (int i = 0; i < clusters.size(); i++) {
      long[] cluster = clusters.get(i);
      long[] next = i + 1 < clusters.size() ? clusters.get(i + 1) : new long[] {endMicros, endByte};
      timeline.add(cluster[0], next[0] > cluster[0] ? next[0] - cluster[0] : 1_000_000, 1);
      ranges.add(new Span(cluster[1], next[1] > cluster[1] ? next[1] - cluster[1] : -1));
    }
    return new Cuts(timeline.build(false), new Timescale(1_000_000), ranges);
  }

  private static long micros(double ticks, Head head) {
    return (long) Math.min(ticks * head.tickNanos / 1000, Values.MAX_SECONDS * 1e6);
  }

  private static ByteBuffer required(ByteBuffer parent, int wantedId, String name)
      throws ManifestException {
    ByteBuffer found = find(parent, wantedId);
    if (found == null) {
      throw Refusals.malformed("the WebM file has no " + name + " where the MPD says");
    }
    return found;
  }

  /** The content of the next element with an id. The parent moves past it. */
  private static @Nullable ByteBuffer find(ByteBuffer parent, int wantedId)
      throws ManifestException {
    while (parent.hasRemaining()) {
      long id = id(parent);
      long size = size(parent);
      int start = parent.position();
      FileIndex.skip(parent, size);
      if (id == wantedId) {
        return parent.slice(start, (int) size);
      }
    }
    return null;
  }

  /** A variable-length integer with the marker bit that gives its length. */
  private static long id(ByteBuffer bytes) throws ManifestException {
    long value = Byte.toUnsignedLong(bytes.get());
    if (value == 0) {
      throw Refusals.malformed("the file is not WebM where the MPD says");
    }
    for (int more = Long.numberOfLeadingZeros(value) - 56; more > 0; more--) {
      value = value << 8 | Byte.toUnsignedLong(bytes.get());
    }
    return value;
  }

  private static long size(ByteBuffer bytes) throws ManifestException {
    long marked = id(bytes);
    long marker = Long.highestOneBit(marked);
    return marked - marker == marker - 1 ? UNKNOWN_SIZE : marked - marker;
  }

  private static long unsigned(ByteBuffer content) {
    long value = 0;
    while (content.hasRemaining()) {
      value = value << 8 | Byte.toUnsignedLong(content.get());
    }
    return value & (Timeline.MAX_TICKS - 1);
  }
}
