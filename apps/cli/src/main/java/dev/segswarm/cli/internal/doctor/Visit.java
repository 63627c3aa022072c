package dev.segswarm.cli.internal.doctor;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.JvmSources;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamState;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stream, opened as by a viewer who then plays nothing. Each method waits for the node's loop.
 */
final class Visit {
  private static final int MOST_RENDITIONS = 16;

  private final SwarmNode node;
  private final Session session;
  private List<Rendition> renditions = List.of();

  Visit(SwarmNode node, String url, @Nullable String swarmId) throws LoadException {
    this.node = node;
    Engine engine = node.unwrap(Engine.class);
    Source source = JvmSources.of(engine, url, swarmId);
    session =
        node.unwrap(BlockingCalls.class)
            .call(
                () -> new Session(engine, source, TrackOptions.Role.VIEWER, SessionListener.NONE));
  }

  /** Reads the top manifest. */
  void open() throws LoadException, InterruptedException {
    Manifest top = ask(session::open);
    List<Rendition> all = Choice.at(top, Choice.startOf(top, session.now()));
    List<Rendition> mainsFirst = new ArrayList<>(Choice.mains(all));
    mainsFirst.addAll(all);
    Supplier<List<Rendition>> shared =
        () ->
            mainsFirst.stream()
                .distinct()
                .filter(session::isShared)
                .limit(MOST_RENDITIONS)
                .toList();
    renditions = node.unwrap(BlockingCalls.class).call(shared);
  }

  /** Joins the swarms of all renditions, since the other viewers may be in any of them. */
  void join() throws LoadException, InterruptedException {
    if (renditions.isEmpty()) {
      throw Failures.notListed(session.source().url(), "track that can be played and shared");
    }
    List<CompletableFuture<Listing>> listings = new ArrayList<>();
    for (Rendition rendition : renditions) {
      listings.add(
          start(
              reply -> {
                session.rendition(rendition).warmUp();
                session.rendition(rendition).prepare(reply);
              }));
    }
    for (CompletableFuture<Listing> listing : listings) {
      await(listing);
    }
  }

  /** Asks for a few bytes of a segment. Null if none is listed yet. */
  @Nullable Boolean honoursRanges() throws LoadException, InterruptedException {
    Listing listing = ask(reply -> session.rendition(renditions.get(0)).prepare(reply));
    MediaSegment segment = sample(listing);
    if (segment == null) {
      return null;
    }
    Fetched fetched = ask(reply -> session.fetcher().sample(segment.resource(), reply));
    return !fetched.response().rangeIgnored();
  }

  StreamState state() {
    return node.unwrap(BlockingCalls.class).call(session::state);
  }

  /** From the middle, which in a live window is neither about to go nor still being written. */
  private @Nullable MediaSegment sample(Listing listing) {
    SegmentList list = listing.list(false, session.now());
    int available = listing.available(list, false, session.now());
    for (int index = available / 2; index < available; index++) {
      if (!list.get(index).gap()) {
        return list.get(index);
      }
    }
    return null;
  }

  private <T> T ask(Consumer<Reply<T>> request) throws LoadException, InterruptedException {
    return await(start(request));
  }

  private <T> CompletableFuture<T> start(Consumer<Reply<T>> request) {
    return node.unwrap(BlockingCalls.class)
        .call(
            () -> {
              CompletableFuture<T> answer = new CompletableFuture<>();
              request.accept(Reply.of(answer::complete, answer::completeExceptionally));
              return answer;
            });
  }

  static <T> T await(CompletableFuture<T> answer) throws LoadException, InterruptedException {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof LoadException failure) {
        throw failure;
      }
      throw new IllegalStateException(e);
    }
  }
}
