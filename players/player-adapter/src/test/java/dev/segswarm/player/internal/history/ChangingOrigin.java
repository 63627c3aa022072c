package dev.segswarm.player.internal.history;

import static dev.segswarm.core.internal.Nanos.SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.storage.SegmentBytes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * An origin of two variants that restarts, repackages, lags, reorders and fails. It remembers all
 * that it was, and so can say what a URL gave at any time. All its segments have one size.
 */
final class ChangingOrigin implements OriginServer {
  static final String ROOT = "http://origin.invalid/";
  private static final int SEGMENT_BYTES = 3000;
  private static final int FILM = 12;
  private static final int WINDOW = 6;
  private static final Pattern SEGMENT =
      Pattern.compile("(\\d+)/(?:get\\?f=)?([a-z]+)(\\d+)\\.(?:ts|m4s)(?:[?&]token=(\\d+))?");
  private static final Pattern PLAYLIST = Pattern.compile("(\\d+)/v\\.m3u8");

  enum Format {
    HLS_FILM,
    HLS_LIVE,
    DASH_FILM,
    DASH_LIVE;

    boolean isLive() {
      return this == HLS_LIVE || this == DASH_LIVE;
    }

    boolean isHls() {
      return this == HLS_FILM || this == HLS_LIVE;
    }
  }

  enum Change {
    /** Other bytes under the same names. A live stream begins again at zero. */
    OVERWRITE,
    /** The same, under other names. The old files stay. */
    RENAME,
    /** The same names and bytes, at other numbers or times. */
    RENUMBER,
    NEW_TOKEN,
    REORDER,
    LAG,
    OUTAGE,
    BROKEN_RESPONSES
  }

  /** One packaging. {@code shift} is a count of files that the list leaves out, after the third. */
  private record Run(long since, long startedAt, String name, int encoding, int shift) {}

  private record Trouble(Change kind, long from, long to) {}

  final List<String> log = new ArrayList<>();

  /** The segments that were asked for whole, and while they were listed, after they had loaded. */
  final List<String> sentAgain = new ArrayList<>();

  private final Set<String> loaded = new HashSet<>();
  private final VirtualLoop loop;
  private final Format format;
  private final Random random;
  private final boolean dated;
  private final boolean byQuery;
  private final Instant epoch;
  private final Map<String, SegmentBytes> contents = new HashMap<>();
  private final List<Run> runs = new ArrayList<>();
  private final List<Long> tokensSince = new ArrayList<>(List.of(0L));
  private final List<Trouble> troubles = new ArrayList<>();
  private final List<Integer> rates = new ArrayList<>(List.of(4000, 12_000));

  ChangingOrigin(VirtualLoop loop, Format format, Random random) {
    this.loop = loop;
    this.format = format;
    this.random = random;
    dated = random.nextBoolean();
    byQuery = random.nextBoolean();
    epoch = loop.now().minusNanos(loop.nanoTime());
    runs.add(new Run(Long.MIN_VALUE, loop.nanoTime() - 60 * SECOND, "a", 0, 0));
  }

  String url() {
    return ROOT + (format.isHls() ? "m.m3u8" : "m.mpd");
  }

  void onLoaded(String url) {
    loaded.add(withoutToken(url));
  }

  void apply(Change change) {
    long now = loop.nanoTime();
    Run run = runAt(now);
    // A restarted encoder has its first two segments out before its manifest.
    long restart = now - 4 * SECOND;
    log.add(now / 1_000_000 + " " + change);
    switch (change) {
      case OVERWRITE -> runs.add(new Run(now, restart, run.name, runs.size(), 0));
      case RENAME -> runs.add(new Run(now, restart, run.name + "b", runs.size(), 0));
      case RENUMBER -> runs.add(new Run(now, run.startedAt, run.name, run.encoding, run.shift + 1));
      case NEW_TOKEN -> tokensSince.add(now);
      case REORDER -> Collections.reverse(rates);
      default -> troubles.add(new Trouble(change, now, now + (2 + random.nextInt(5)) * SECOND));
    }
  }

  /** What a segment's URL gave between two times; nothing for times at which it was missing. */
  List<SegmentBytes> versionsOf(String url, long from, long to) {
    return timesOfChange(from, to).stream()
        .map(time -> segmentAt(url, time, false))
        .filter(answer -> answer.status() == 200)
        .map(Answer::body)
        .filter(Collections.newSetFromMap(new IdentityHashMap<>())::add)
        .toList();
  }

  /** Whether a player that asked the origin itself between two times could have failed. */
  boolean couldFail(String url, long from, long to) {
    return troubles.stream()
            .anyMatch(each -> each.kind != Change.LAG && each.from <= to && each.to >= from)
        || (SEGMENT.matcher(url).find()
            && (versionsOf(url, from, to).size() != 1
                || timesOfChange(from, to).stream()
                    .anyMatch(time -> segmentAt(url, time, true).status() != 200)));
  }

  @Override
  public Answer answer(OriginRequest request) {
    long now = loop.nanoTime();
    String url = request.url();
    Matcher playlist = PLAYLIST.matcher(url);
    if (has(Change.OUTAGE, now)) {
      return Answer.status(503);
    }
    long made =
        has(Change.LAG, now) && format.isLive() && random.nextBoolean()
            ? now - (2 + random.nextInt(7)) * SECOND
            : now;
    made = Math.max(made, runAt(now).since);
    if (playlist.find()) {
      return text(playlist(made));
    }
    if (url.startsWith(url())) {
      return text(format.isHls() ? master() : mpd(made));
    }
    Answer answer = segmentAt(url, now, true);
    Matcher name = SEGMENT.matcher(url);
    int first = format.isLive() ? count(runAt(now), now) - WINDOW : 0;
    if (request.range() == null
        && answer.status() == 200
        && name.find()
        && Integer.parseInt(name.group(3)) >= first
        && loaded.contains(withoutToken(url))) {
      sentAgain.add(url);
    }
    return has(Change.BROKEN_RESPONSES, now) && random.nextBoolean()
        ? answer.with(Flaw.BREAKS)
        : answer;
  }

  private Answer segmentAt(String url, long time, boolean checksToken) {
    Matcher name = SEGMENT.matcher(url);
    if (!name.find()) {
      return Answer.status(404);
    }
    // A token outlasts the next one's start by half a minute.
    int next = Integer.parseInt(name.group(4)) + 1;
    if (checksToken && next < tokensSince.size() && time - tokensSince.get(next) > 30 * SECOND) {
      return Answer.status(403);
    }
    int file = Integer.parseInt(name.group(3));
    for (int i = runs.indexOf(runAt(time)); i >= 0; i--) {
      Run run = runs.get(i);
      long until = i + 1 < runs.size() ? Math.min(time, runs.get(i + 1).since) : time;
      if (run.name.equals(name.group(2)) && file < count(run, until) + run.shift) {
        String content = name.group(1) + " " + run.name + file + " of encoding " + run.encoding;
        return Answer.of(contents.computeIfAbsent(content, ChangingOrigin::bytesOf));
      }
    }
    return Answer.status(404);
  }

  private String master() {
    StringBuilder text = new StringBuilder("#EXTM3U\n");
    rates.forEach(
        rate -> text.append("#EXT-X-STREAM-INF:BANDWIDTH=%d\n%d/v.m3u8\n".formatted(rate, rate)));
    return text.toString();
  }

  private String playlist(long made) {
    Run run = runAt(made);
    int end = count(run, made);
    int first = format.isLive() ? Math.max(0, end - WINDOW) : 0;
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:" + first + "\n## made " + made + "\n");
    if (dated && format.isLive()) {
      text.append(
          "#EXT-X-PROGRAM-DATE-TIME:"
              + epoch.plusNanos(run.startedAt).plusSeconds(2L * first)
              + "\n");
    }
    IntStream.range(first, end)
        .mapToObj(number -> uri(run, String.valueOf(number + (number < 3 ? 0 : run.shift)), made))
        .forEach(uri -> text.append("#EXTINF:2,\n" + uri + "\n"));
    return text + (format.isLive() ? "" : "#EXT-X-ENDLIST\n");
  }

  private String mpd(long made) {
    Run run = runAt(made);
    int end = count(run, made);
    int first = format.isLive() ? Math.max(0, end - WINDOW) : 0;
    String published = dated ? " publishTime='" + epoch.plusNanos(made) + "'" : "";
    String timing =
        format.isLive()
            ? "type='dynamic' minimumUpdatePeriod='PT2S' availabilityStartTime='"
                + epoch.plusNanos(run.startedAt)
                + "'"
                + published
            : "mediaPresentationDuration='PT" + 2 * FILM + "S'";
    StringBuilder text = new StringBuilder("<MPD " + timing + "><!-- made " + made + " -->");
    text.append("<Period id='p' start='PT0S'><AdaptationSet mimeType='video/mp4'>");
    text.append(
        "<SegmentTemplate startNumber='%d' media='$Bandwidth$/%s'>"
            .formatted(first + run.shift, uri(run, "$Number$", made).replace("&", "&amp;")));
    text.append(
        "<SegmentTimeline><S t='%d' d='2' r='%d'/></SegmentTimeline></SegmentTemplate>"
            .formatted(2 * first, end - first - 1));
    rates.forEach(
        rate -> text.append("<Representation id='v%d' bandwidth='%d'/>".formatted(rate, rate)));
    return text + "</AdaptationSet></Period></MPD>";
  }

  private String uri(Run run, String number, long made) {
    long token = Math.max(0, tokensSince.stream().filter(since -> since <= made).count() - 1);
    String file = run.name + number + (format.isHls() ? ".ts" : ".m4s");
    return (byQuery ? "get?f=" + file + "&" : file + "?") + "token=" + token;
  }

  private int count(Run run, long time) {
    return format.isLive() ? (int) ((time - run.startedAt) / (2 * SECOND)) : FILM;
  }

  private Run runAt(long time) {
    return runs.stream()
        .filter(run -> run.since <= time)
        .reduce((older, newer) -> newer)
        .orElseThrow();
  }

  private boolean has(Change kind, long time) {
    return troubles.stream()
        .anyMatch(each -> each.kind == kind && each.from <= time && time < each.to);
  }

  /** Files are written at most every two seconds, so a look at each half second sees them all. */
  private static List<Long> timesOfChange(long from, long to) {
    List<Long> times = new ArrayList<>(List.of(to));
    for (long time = from; time < to; time += SECOND / 2) {
      times.add(time);
    }
    return times;
  }

  /** Noise that begins with a transport stream's sync byte and its name. */
  private static SegmentBytes bytesOf(String content) {
    byte[] bytes = new byte[SEGMENT_BYTES];
    new Random(content.hashCode()).nextBytes(bytes);
    System.arraycopy(Arrays.copyOf(("G " + content).getBytes(UTF_8), 40), 0, bytes, 0, 40);
    return SegmentBytes.wrap(bytes);
  }

  private static String withoutToken(String url) {
    return url.replaceFirst(".token=.*", "");
  }

  private static Answer text(String text) {
    return Answer.of(SegmentBytes.wrap(text.getBytes(UTF_8)));
  }
}
