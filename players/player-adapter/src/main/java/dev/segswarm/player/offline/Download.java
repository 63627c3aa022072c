package dev.segswarm.player.offline;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A title on its way into the library. */
public final class Download {
  /** How far a download has come. Later releases may add states. */
  public enum State {
    /** It waits for its turn. */
    QUEUED,
    /** It is loading, or waiting for the answer of its size check. */
    RUNNING,
    /** It keeps what it has, and waits to be resumed. */
    PAUSED,
    /** The title is listed. */
    DONE,
    /** It failed, was refused or cancelled, or its library was closed. */
    FAILED
  }

  /** One run, from the start or a resumption to the end or a pause. */
  private static final class Attempt {
    final CompletableFuture<LoadException> stop = new CompletableFuture<>();
    final CompletableFuture<Void> over = new CompletableFuture<>();
    boolean wrote;
  }

  /** Why a download ends early, and whether it keeps its files for another one. */
  private record Ending(LoadException reason, boolean keepsFiles) {}

  private final StoreFolder store;
  private final TitleFolder folder;
  private final StoreRequest request;
  private final Runnable onChange;
  private final CompletableFuture<Title> result = new CompletableFuture<>();
  private final ThreadLocal<Boolean> onOwnThread = ThreadLocal.withInitial(() -> false);
  private volatile State state = State.QUEUED;
  private Attempt attempt = new Attempt();
  private @Nullable Ending ending;
  private boolean paused;

  /** The listener hears, with no lock held, when the download has left or taken up a place. */
  Download(StoreFolder store, TitleFolder folder, StoreRequest request, Runnable onChange) {
    this.store = store;
    this.folder = folder;
    this.request = request.askingOnce();
    this.onChange = onChange;
    attempt.over.complete(null);
  }

  /** The id that the title will have. */
  public String id() {
    return folder.id();
  }

  /** Completes when the title is listed, or fails once what was fetched has been deleted. */
  public CompletionStage<Title> result() {
    return result.minimalCompletionStage();
  }

  /**
   * Waits for the title.
   *
   * @throws IOException if the download failed, was refused or was stopped. A {@link LoadException}
   *     says which.
   */
  public Title await() throws IOException {
    try {
      return result.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted; the download goes on");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
    }
  }

  /** Stops, and deletes what was fetched. Waits for that, unless called from a callback. */
  public void cancel() {
    stop(false, "was cancelled");
  }

  /** Where it stands just now. */
  public State state() {
    return state;
  }

  /**
   * Stops loading, keeps what was fetched, and gives its turn to the next in the queue. Waits for
   * that, unless called from a callback. It does nothing to a download that has ended.
   */
  public void pause() {
    Attempt current;
    synchronized (this) {
      paused = true;
      state = state == State.QUEUED ? State.PAUSED : state;
      current = attempt;
    }
    halt(current, aborted("was paused"));
  }

  /**
   * Goes on after a pause: at once, or in its turn if it was queued. The choice of tracks and the
   * check of the size are not asked again.
   */
  public void resume() {
    synchronized (this) {
      paused = false;
      state = state == State.PAUSED ? State.QUEUED : state;
    }
    onChange.run();
  }

  void suspend() {
    stop(true, "was stopped; store it again to go on from there");
  }

  boolean hasEnded() {
    return state == State.DONE || state == State.FAILED;
  }

  /** Says whether that began an attempt. */
  synchronized boolean startIfQueued() {
    if (state != State.QUEUED) {
      return false;
    }
    Attempt next = new Attempt();
    attempt = next;
    state = State.RUNNING;
    Thread thread = new Thread(() -> run(next), "segswarm-download");
    thread.setDaemon(true);
    thread.start();
    return true;
  }

  private void stop(boolean keepFiles, String how) {
    Ending first;
    Attempt current;
    boolean idle;
    synchronized (this) {
      first = ending != null ? ending : new Ending(aborted(how), keepFiles);
      ending = first;
      idle = state == State.QUEUED || state == State.PAUSED;
      if (idle) {
        // Tidying up is an attempt too: others wait for it, and its title is not free before.
        attempt = new Attempt();
        state = State.RUNNING;
      }
      current = attempt;
    }
    if (idle) {
      fail(current, first.reason, !first.keepsFiles);
    } else {
      halt(current, first.reason);
    }
  }

  private void halt(Attempt current, LoadException reason) {
    current.stop.complete(reason);
    if (!onOwnThread.get()) {
      current.over.join();
    }
  }

  private void run(Attempt current) {
    onOwnThread.set(true);
    Title title;
    try {
      Storing storing = new Storing(store, folder, request, current.stop);
      title = new Title(folder.id(), storing.run(() -> current.wrote = true));
    } catch (IOException | RuntimeException | Error e) {
      onBrokenOff(current, e);
      return;
    }
    state = State.DONE;
    leave(current);
    result.complete(title);
  }

  private void onBrokenOff(Attempt current, Throwable failure) {
    Ending end;
    boolean byPause;
    synchronized (this) {
      end = ending;
      byPause = end == null && current.stop.isDone();
      if (byPause) {
        state = paused ? State.PAUSED : State.QUEUED;
      }
    }
    if (byPause) {
      leave(current);
    } else if (end != null) {
      fail(current, end.reason, !end.keepsFiles);
    } else {
      // An origin that is out of reach today must not cost what an interrupted attempt has left.
      fail(current, failure, current.wrote);
    }
  }

  private void fail(Attempt current, Throwable failure, boolean delete) {
    if (delete) {
      deleteUnlisted(failure);
    }
    state = State.FAILED;
    leave(current);
    result.completeExceptionally(failure);
  }

  private void leave(Attempt current) {
    onChange.run();
    current.over.complete(null);
  }

  private LoadException aborted(String how) {
    String message = "the download of " + Redaction.url(request.url) + " " + how;
    return new LoadException(LoadException.Code.ABORTED, request.url, message);
  }

  private void deleteUnlisted(Throwable failure) {
    try {
      folder.sweep(Instant.MAX);
    } catch (IOException | RuntimeException e) {
      failure.addSuppressed(e);
    }
  }
}
