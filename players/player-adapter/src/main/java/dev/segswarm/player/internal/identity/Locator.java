package dev.segswarm.player.internal.identity;

import dev.segswarm.core.LoadException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks a site about the video on a page. Only the loop may use it. */
public interface Locator {
  /**
   * Calls one of the two, once.
   *
   * @param found hears null if the address only looked like a page, and may be a manifest's
   * @param failed hears {@code REFUSED} if the video is gone or locked, and {@code UNAVAILABLE} if
   *     it has no stream yet. Any other failure says nothing of the video.
   */
  void locate(Consumer<@Nullable Location> found, Consumer<LoadException> failed);
}
