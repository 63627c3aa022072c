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
import java.util.concurrent.atomic.AtomicBoolean;

/** A title on its way into the library. */
public final class Download {
  private final StoreFolder store;
  private final TitleFolder folder;
  private final StoreRequest request;
  private final CompletableFuture<Title> result = new CompletableFuture<>();
  private final CompletableFuture<Void> tidied = new CompletableFuture<>();
  private final CompletableFuture<LoadException> stop = new CompletableFuture<>();
  private final AtomicBoolean stopping = new AtomicBoolean();
  private final ThreadLocal<Boolean> onOwnThread = ThreadLocal.withInitial(() -> false);
  private volatile boolean keep;
  private boolean wrote;

  Download(StoreFolder store, TitleFolder folder, StoreRequest request) {
    this.store = store;
    this.folder = folder;
    this.request = request;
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

  void suspend() {
    stop(true, "was stopped; store it again to go on from there");
  }

  void start(Runnable onEnd) {
    Thread thread = new Thread(() -> run(onEnd), "segswarm-download");
    thread.setDaemon(true);
    thread.start();
  }

  private void stop(boolean keepFiles, String how) {
    if (!stopping.getAndSet(true)) {
      keep = keepFiles;
      String message = "the download of " + Redaction.url(request.url) + " " + how;
      stop.complete(new LoadException(LoadException.Code.ABORTED, request.url, message));
    }
    if (!onOwnThread.get()) {
      tidied.join();
    }
  }

  private void run(Runnable onEnd) {
    onOwnThread.set(true);
    Runnable finish;
    try {
      Title title =
          new Title(folder.id(), new Storing(store, folder, request, stop).run(() -> wrote = true));
      finish = () -> result.complete(title);
    } catch (IOException | RuntimeException | Error e) {
      // An origin that is out of reach today must not cost what an interrupted attempt has left.
      if (stop.isDone() ? !keep : wrote) {
        deleteUnlisted(e);
      }
      finish = () -> result.completeExceptionally(e);
    }
    onEnd.run();
    tidied.complete(null);
    finish.run();
  }

  private void deleteUnlisted(Throwable failure) {
    try {
      folder.sweep(Instant.MAX);
    } catch (IOException | RuntimeException e) {
      failure.addSuppressed(e);
    }
  }
}
