package dev.segswarm.trackerserver.internal.policy;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.trackerserver.internal.board.Board;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The policy for all streams, and those of single ones. */
public final class Policies {
  /** Stands for all streams. No stream can have this name. */
  public static final String ALL = "*";

  private static final Logger LOG = LoggerFactory.getLogger(Policies.class);

  /** Each node reads them all from Redis every second or two. */
  private static final int MOST_STREAMS = 1000;

  private static final String SHEET = "policies";

  /** Any running node puts them back, so this only clears up after a cluster that has gone. */
  private static final Duration SHEET_LIFETIME = Duration.ofDays(365);

  private final Board board;
  private final LongSupplier wallMillis;
  private final Executor loop;
  private final Executor workers;
  private final @Nullable PolicyFile file;
  private final Map<String, Decision> decisions = new HashMap<>();
  private Map<String, String> lastSeen = Map.of();
  private Runnable onChange = () -> {};
  private long version;
  private boolean unsaved;

  /** Without a file, a node knows only what the other nodes of its cluster tell it. */
  public Policies(
      @Nullable Path file, Board board, LongSupplier wallMillis, Executor loop, Executor workers) {
    this.file = file == null ? null : new PolicyFile(file);
    this.board = board;
    this.wallMillis = wallMillis;
    this.loop = loop;
    this.workers = workers;
  }

  /** Reads the file and makes sure that it can be written. Blocks, before the loop has any work. */
  public void load() throws IOException {
    if (file != null) {
      decisions.putAll(file.read());
      file.write(version, decisions);
    }
  }

  public void onChange(Runnable listener) {
    onChange = listener;
  }

  /** What holds for a stream, or for {@link #ALL}. */
  public SharingPolicy inForce(String stream) {
    return own(stream).over(own(ALL));
  }

  /** What was set for just this stream. */
  public SharingPolicy own(String stream) {
    return decisions.getOrDefault(stream, Decision.NEVER).policy();
  }

  /** The streams that have a policy of their own, in order. */
  public List<String> streams() {
    return decisions.keySet().stream().filter(this::hasOwn).sorted().toList();
  }

  public boolean hasOwn(String stream) {
    return !stream.equals(ALL) && !own(stream).equals(SharingPolicy.EMPTY);
  }

  /** Whether the file lacks the latest change. */
  public boolean isUnsaved() {
    return unsaved;
  }

  /**
   * Puts a policy in force at once, even if the disk is full: the switch has to work then too.
   *
   * @param whenWritten runs once writing the file has succeeded or failed
   */
  public void set(String stream, SharingPolicy policy, Runnable whenWritten) {
    boolean adds = !stream.equals(ALL) && !hasOwn(stream) && !policy.equals(SharingPolicy.EMPTY);
    if (adds && streams().size() >= MOST_STREAMS) {
      throw new IllegalArgumentException(
          "at most " + MOST_STREAMS + " streams can have a policy of their own");
    }
    // The node that made the last decision may have had a clock that is ahead of ours.
    long after = decisions.getOrDefault(stream, Decision.NEVER).atMillis() + 1;
    Decision decision = new Decision(Math.max(after, wallMillis.getAsLong()), policy);
    decisions.put(stream, decision);
    publish(stream, decision);
    LOG.info("The policy for {} is now {}", stream, policy.fields());
    onChange.run();
    save(whenWritten);
  }

  /** Takes what is newer on the board, and puts there what is newer here. */
  public void synchronize() {
    if (unsaved) {
      save(() -> {});
    }
    board.read(
        SHEET,
        texts -> {
          if (texts != null) {
            adopt(texts);
            decisions.forEach(
                (stream, ours) -> {
                  if (ours.supersedes(parse(texts.get(stream)))) {
                    publish(stream, ours);
                  }
                });
          }
        });
  }

  private void adopt(Map<String, String> texts) {
    if (texts.equals(lastSeen)) {
      return;
    }
    lastSeen = texts;
    boolean changed = false;
    for (Map.Entry<String, String> entry : texts.entrySet()) {
      Decision theirs = parse(entry.getValue());
      if (theirs.supersedes(decisions.getOrDefault(entry.getKey(), Decision.NEVER))) {
        decisions.put(entry.getKey(), theirs);
        changed = true;
      }
    }
    if (changed) {
      onChange.run();
      save(() -> {});
    }
  }

  private static Decision parse(@Nullable String text) {
    try {
      return text == null
          ? Decision.NEVER
          : Decision.read(Json.read(JsonReader.strict(text, 4)), false);
    } catch (JsonException | IllegalArgumentException e) {
      LOG.debug("Passed over a policy in Redis: {}", e.getMessage());
      return Decision.NEVER;
    }
  }

  /** A failure needs no care, since the next synchronization finds the board behind. */
  private void publish(String stream, Decision decision) {
    board.write(SHEET, stream, decision.text(), SHEET_LIFETIME, () -> {});
  }

  private void save(Runnable then) {
    PolicyFile target = file;
    if (target == null) {
      then.run();
      return;
    }
    long saving = ++version;
    Map<String, Decision> copy = Map.copyOf(decisions);
    workers.execute(
        () -> {
          try {
            target.write(saving, copy);
            loop.execute(() -> onSaved(null, then));
          } catch (IOException e) {
            loop.execute(() -> onSaved(e, then));
          }
        });
  }

  private void onSaved(@Nullable IOException failure, Runnable then) {
    if (failure != null && !unsaved) {
      LOG.warn("{}. The policy holds, and saving is tried again.", failure.getMessage());
    }
    unsaved = failure != null;
    then.run();
  }
}
