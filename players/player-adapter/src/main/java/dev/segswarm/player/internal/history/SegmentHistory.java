package dev.segswarm.player.internal.history;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.history.ListChange.Group;
import dev.segswarm.player.internal.history.OriginSamples.Verdict;
import dev.segswarm.player.internal.identity.ContentTag;
import dev.segswarm.storage.SegmentKey;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what the store has of one rendition's segments, or parts, true to the URLs that its
 * manifest now lists. Where a new reading leaves doubt, samples from the origin decide.
 */
public final class SegmentHistory {
  /**
   * The oldest, which any replacement has outdated; and the newest, as programmes may begin alike.
   */
  private static final int SAMPLES = 2;

  /** More for what an earlier run stored, of whose manifest nothing is known. */
  private static final int FIRST_SAMPLES = 4;

  /** A live stream that went unread for so many intervals may have restarted unseen. */
  private static final int UNSEEN_INTERVALS = 3;

  /** What a history needs from its rendition. */
  public interface Owner {
    /** The origin's time of day. */
    Instant now();

    /** Whether the master playlist declares its copies to hold the same bytes. */
    boolean hasSameCopies();

    /** Drops what is held or under way. */
    void forget(LongPredicate numbers);

    /** All the numbers now mean other bytes. */
    void onReplaced();
  }

  private record Reading(Manifest manifest, Rendition media, long at) {}

  private final EventLoop loop;
  private final OriginSamples samples;
  private final Editions editions;
  private final boolean parts;
  private final Owner owner;
  private final StoredIds ids = new StoredIds();
  private final KnownTokens tokens = new KnownTokens();
  private final PendingChecks pending = new PendingChecks();
  private Window window = new Window();
  private @Nullable Reading last;
  private @Nullable String key;
  private int revision;

  public SegmentHistory(
      EventLoop loop, OriginSamples samples, Editions editions, boolean parts, Owner owner) {
    this.loop = loop;
    this.samples = samples;
    this.editions = editions;
    this.parts = parts;
    this.owner = owner;
  }

  public Editions editions() {
    return editions;
  }

  /** How often numbers have come to mean other bytes. Peers must be checked anew after each. */
  public int revision() {
    return revision;
  }

  /** The id in the store of a segment that is listed now. The swarm must have been joined. */
  public String idOf(MediaSegment segment) {
    return ids.of(Objects.requireNonNull(key), segment);
  }

  public long tagOf(MediaSegment segment, ContentTag digest) {
    return ids.tagOf(segment, digest);
  }

  public @Nullable MediaSegment departed(long number) {
    return window.departed().byNumber(number);
  }

  /** Whether two URLs give the same bytes; with {@code orCopies}, or a copy of the same media. */
  public boolean areSame(Resource before, Resource after, boolean orCopies) {
    return tokens.areSame(before, after, orCopies);
  }

  /** Whether no check is under way. Until then the store may hold other bytes than are listed. */
  public boolean isSettled() {
    return pending.isEmpty();
  }

  public void whenSettled(Runnable task) {
    pending.then(task);
  }

  /**
   * Runs a task once what is stored under a number may be played. A film may have been replaced
   * during an earlier visit, so each segment from one is compared before its first use.
   */
  public void whenPlayable(long number, Runnable task) {
    pending.then(
        () -> {
          SegmentKey stored = ids.inherited(number);
          if (stored == null || last == null) {
            task.run();
            return;
          }
          samples.compare(
              List.of(stored),
              1,
              listOf(last)::byNumber,
              verdict -> {
                if (verdict == Verdict.SAME) {
                  ids.onFresh(number);
                } else {
                  // An origin that does not answer is not waited for again.
                  Set<Long> all = ids.takeInherited();
                  if (verdict == Verdict.DIFFERENT) {
                    forget(all::contains);
                  }
                }
                pending.then(task);
              });
        });
  }

  /** A segment has come, and the store may have let others go for it. */
  public void onLoaded(long number, LongPredicate isStored) {
    ids.onFresh(number);
    ids.forgetEvicted(isStored);
  }

  /** Gives the number before which the store may drop all, or -1 if nothing has left the list. */
  public long slideTo(SegmentList list) {
    long floor = window.moveTo(list);
    ids.forgetBefore(floor);
    return floor;
  }

  /** The encoder has restarted. The caller drops all that is held. */
  public void restart() {
    if (last != null) {
      retire(last);
    }
    last = null;
    window = new Window();
    ids.forget(number -> true);
  }

  /** Checks what an earlier run left under the rendition's name in the store, once. */
  public void onJoined(String storeKey) {
    if (storeKey.equals(key)) {
      return;
    }
    key = storeKey;
    ids.forget(number -> true);
    Runnable namedDone = pending.begin();
    Runnable othersDone = pending.begin();
    samples.stored(
        storeKey,
        stored -> {
          Reading reading = last;
          SegmentList list = reading == null ? SegmentList.empty() : listOf(reading);
          if (reading != null) {
            drop(stored.stream().filter(each -> isStray(each.number(), reading, list)).toList());
          }
          List<SegmentKey> listed =
              stored.stream().filter(each -> list.indexOfNumber(each.number()) >= 0).toList();
          checkStored(listed, list, true, namedDone);
          checkStored(listed, list, false, othersDone);
        });
  }

  /**
   * Takes in a reading of the manifest.
   *
   * @param reread false if it is the last reading again, as with its servers in another order
   */
  public void onReading(Manifest manifest, Rendition media, boolean reread) {
    Reading before = last;
    Reading reading = new Reading(manifest, media, loop.nanoTime());
    SegmentList list = listOf(reading);
    if (list.isEmpty()) {
      return;
    }
    last = reading;
    SegmentList old = before == null ? SegmentList.empty() : listOf(before);
    if (before == null || old.isEmpty()) {
      return;
    }
    ListChange change = new ListChange(before.manifest, old, manifest, list, parts);
    boolean inUse = editions.isHandedOut() || !ids.isEmpty();
    if (change.withdrawnFrom() >= 0) {
      // A live MPD's URLs name their segments by time, and a period's end withdraws some.
      if (manifest.kind().isHls() || !manifest.live()) {
        retire(before);
      }
      forget(change.numbersFrom(change.withdrawnFrom()));
    }
    for (Group group : change.groups()) {
      onDifferences(before, reading, change, group, inUse);
    }
    if (reread && !parts && mayHaveChangedUnseen(before, reading)) {
      check(change, new Group(Set.of(), change.firstShared(), -1), null);
    }
  }

  /** Whether a reading whose list ends earlier is of the same run of the encoder. */
  public void compareRun(Rendition media, Consumer<Verdict> then) {
    Reading known = last;
    if (known == null || key == null) {
      then.accept(Verdict.UNKNOWN);
      return;
    }
    SegmentList list = media.segments(owner.now());
    SegmentList old = listOf(known);
    samples.stored(
        key,
        stored -> {
          List<SegmentKey> ours = stored.stream().filter(ids::isOurs).toList();
          List<SegmentKey> shared =
              ours.stream().filter(each -> list.indexOfNumber(each.number()) >= 0).toList();
          if (!shared.isEmpty()) {
            samples.compare(shared, 1, list::byNumber, then);
          } else {
            // A restart may leave the old files in place, so only a difference tells anything.
            samples.compare(
                ours,
                1,
                old::byNumber,
                verdict -> then.accept(verdict == Verdict.DIFFERENT ? verdict : Verdict.UNKNOWN));
          }
        });
  }

  private void onDifferences(
      Reading before, Reading reading, ListChange change, Group group, boolean inUse) {
    Set<Difference> differences = group.differences();
    boolean moved =
        !Urls.withoutQuery(before.manifest.url()).equals(Urls.withoutQuery(reading.manifest.url()));
    boolean copy = moved && differences.stream().allMatch(Difference::isLikeACopy);
    if (copy) {
      tokens.noteCopies(differences);
    }
    if (copy && owner.hasSameCopies()) {
      tokens.note(differences, true);
      return;
    }
    // A live stream may bring new tokens every second, so one check must do for all that follow.
    boolean routine = before.manifest.mayGrow() && reading.manifest.mayGrow() && !moved;
    if (routine && tokens.areProven(differences)) {
      return;
    }
    boolean sameUrls =
        differences.stream().noneMatch(each -> each.subject() == Difference.Subject.SEGMENT);
    boolean stays = sameUrls || (routine && tokens.areLikely(differences));
    Editions.Past past = stays ? null : retire(before);
    boolean renamed = differences.stream().anyMatch(Difference::isOfTheFile);
    if (renamed && !change.isEverywhere(group)) {
      // A token in the file names would have changed in all of them.
      forget(change.numbersFrom(group.from()));
    } else if (inUse) {
      check(change, group, past);
    }
  }

  private boolean mayHaveChangedUnseen(Reading before, Reading reading) {
    if (!before.manifest.mayGrow() || !reading.manifest.mayGrow()) {
      return true;
    }
    Duration interval = reading.manifest.refresh().interval();
    long usual =
        Math.max(
            reading.manifest.refresh().targetDuration().toNanos(),
            interval == null ? 0 : interval.toNanos());
    // Where segments have dates, a restart shows in those.
    return reading.at - before.at > UNSEEN_INTERVALS * usual
        && listOf(reading).get(0).dateTime() == null;
  }

  private void check(ListChange change, Group group, Editions.@Nullable Past past) {
    Set<Difference> differences = group.differences();
    // With nothing stored and no edition to settle, these can wait for a later reading.
    boolean likelyTokens = past == null && tokens.areLikely(differences);
    Runnable done = pending.begin();
    Consumer<Verdict> conclude =
        verdict -> {
          conclude(change, group, verdict, past);
          done.run();
        };
    Consumer<List<SegmentKey>> withStored =
        stored -> {
          List<SegmentKey> ends =
              endsOf(
                  ids.oldestFirst(stored),
                  each -> differences.equals(change.differencesAt(each.number())));
          MediaSegment before = change.before(group.sample());
          MediaSegment after = change.after(group.sample());
          if (!ends.isEmpty()) {
            samples.compare(ends, SAMPLES, change::after, conclude);
          } else if (!likelyTokens
              && before != null
              && after != null
              && !before.resource().equals(after.resource())) {
            samples.compare(before, after, conclude);
          } else {
            done.run();
          }
        };
    if (key == null) {
      withStored.accept(List.of());
    } else {
      samples.stored(key, withStored);
    }
  }

  private void conclude(
      ListChange change, Group group, Verdict verdict, Editions.@Nullable Past past) {
    Set<Difference> differences = group.differences();
    boolean same =
        switch (verdict) {
          case SAME -> true;
          case DIFFERENT -> false;
          case EXPIRED ->
              differences.stream()
                  .noneMatch(
                      each ->
                          each.kind() == Difference.Kind.FACT
                              || each.kind() == Difference.Kind.FILE_NAME);
          case UNKNOWN ->
              tokens.areLikely(differences)
                  || differences.stream().allMatch(Difference::isLikeACopy);
        };
    boolean unproven = verdict == Verdict.UNKNOWN && tokens.areLikely(differences);
    // Two files may be equal by chance, as of silence. A token changes in all of them.
    if (!same || (!unproven && change.isEverywhere(group))) {
      tokens.note(differences, same);
    }
    if (same && past != null && tokens.areLikely(differences)) {
      past.confirm();
    }
    if (!same
        && !parts
        && change.isStart(group.from())
        && (differences.isEmpty() || change.isEverywhere(group))) {
      ids.forget(number -> true);
      owner.onReplaced();
    } else if (!same) {
      forget(change.numbersFrom(group.from()));
    }
  }

  /** Checks those whose ids are what their segments would get now, or else those whose are not. */
  private void checkStored(
      List<SegmentKey> listed, SegmentList list, boolean asNamed, Runnable done) {
    List<SegmentKey> group =
        listed.stream()
            .filter(
                each ->
                    asNamed
                        == each.id()
                            .equals(
                                StoredIds.fresh(
                                    each.swarm(), list.get(list.indexOfNumber(each.number())))))
            .toList();
    int revisionBefore = revision;
    samples.compare(
        group,
        FIRST_SAMPLES,
        list::byNumber,
        verdict -> {
          boolean holds = verdict == Verdict.SAME || (asNamed && verdict == Verdict.UNKNOWN);
          if (holds && revision == revisionBefore) {
            group.forEach(ids::adopt);
          } else {
            drop(group);
          }
          done.run();
        });
  }

  /** Whether a stored number is not of this stream. In DASH it may be that of another period. */
  private static boolean isStray(long number, Reading reading, SegmentList list) {
    Manifest manifest = reading.manifest;
    boolean ahead =
        manifest.live() && !list.isEmpty() && number > list.get(list.size() - 1).number();
    return list.indexOfNumber(number) < 0
        && (manifest.kind().isHls() || (ahead && manifest.successor(reading.media) == null));
  }

  private void drop(List<SegmentKey> stored) {
    Set<Long> numbers = stored.stream().map(SegmentKey::number).collect(Collectors.toSet());
    if (!numbers.isEmpty()) {
      owner.forget(numbers::contains);
    }
  }

  private void forget(LongPredicate numbers) {
    revision++;
    ids.forget(numbers);
    owner.forget(numbers);
  }

  private Editions.@Nullable Past retire(Reading reading) {
    SegmentList list = listOf(reading);
    SegmentList departed = window.departed();
    return editions.retire(
        reading.manifest,
        number ->
            list.indexOfNumber(number) >= 0 ? list.byNumber(number) : departed.byNumber(number),
        reading.manifest.kind().isHls() ? list.size() : 0);
  }

  private SegmentList listOf(Reading reading) {
    return parts ? reading.media.parts() : reading.media.segments(owner.now());
  }

  /** The first and the last that pass a test. */
  private static List<SegmentKey> endsOf(List<SegmentKey> stored, Predicate<SegmentKey> test) {
    SegmentKey first = stored.stream().filter(test).findFirst().orElse(null);
    for (int i = stored.size() - 1; first != null && !stored.get(i).equals(first); i--) {
      if (test.test(stored.get(i))) {
        return List.of(first, stored.get(i));
      }
    }
    return first == null ? List.of() : List.of(first);
  }
}
