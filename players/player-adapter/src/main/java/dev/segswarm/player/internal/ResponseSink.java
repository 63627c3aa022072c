package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;

/**
 * Takes the response to a player's request, on the loop: a head, any number of runs of bytes, and
 * the end. A failure or a fault may replace any of them, and is the last call.
 */
public interface ResponseSink {
  /**
   * The response begins.
   *
   * @param url what relative URLs in the body are resolved against: a manifest's URL after
   *     redirects, else the request's
   * @param headers by names in lower case, always with {@code content-type}
   * @param length the body's, or -1 if it is not known yet
   */
  void onHead(int status, String url, Map<String, String> headers, long length);

  /** The bytes are shared with the cache and with uploads, so they must not be changed. */
  void onData(SegmentBytes data);

  void onComplete();

  /** The status is the origin's own if it gave one, since players act on it. */
  void onFailure(int status, LoadException failure);

  /** A defect of ours, and not the origin's, has ended the response. */
  void onFault(RuntimeException fault);

  /**
   * Runs a task, on any thread, once the player has taken what it was given. A response that spans
   * several segments waits for this between them.
   */
  default void whenDrained(Runnable task) {
    task.run();
  }
}
