package dev.segswarm.player.internal.read;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.manifest.internal.model.CodecSetup;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.storage.SegmentBytes;
import org.jspecify.annotations.Nullable;

/**
 * A step as a decoder takes it. Any thread may make one, and the event loop should not, as
 * decrypting takes time.
 *
 * @param init empty if the format needs none
 * @param formatChanged whether a decoder that has had the step before must be set up anew
 */
public record Decodable(
    Step step,
    SegmentBytes init,
    SegmentBytes media,
    boolean formatChanged,
    boolean discontinuous) {
  /**
   * Decrypts what was loaded, and adds what Smooth Streaming leaves out.
   *
   * @param before what the decoder got last; null at the start and after a seek
   */
  public static Decodable of(Loaded loaded, @Nullable Decodable before) throws LoadException {
    Step step = loaded.step();
    Rendition rendition = step.rendition().declared();
    MediaSegment segment = step.segment();
    CodecSetup smooth = rendition.codecSetup();
    SegmentBytes init = Aes128.clearInit(loaded);
    SegmentBytes media = Aes128.clearMedia(loaded);
    if (smooth != null) {
      try {
        init = SegmentBytes.wrap(SmoothInit.of(rendition, smooth));
        long ticks =
            segment.start().getSeconds() * smooth.timescale()
                + Math.round(segment.start().getNano() * (smooth.timescale() / 1e9));
        media = SmoothFragment.withTime(media, ticks);
      } catch (IllegalArgumentException e) {
        String message =
            Redaction.url(segment.url()) + " cannot be made into MP4: " + e.getMessage();
        throw new LoadException(LoadException.Code.VALIDATION, segment.url(), 0, message, e);
      }
    }
    if (before == null) {
      return new Decodable(step, init, media, true, true);
    }
    boolean discontinuous = !step.continues(before.step);
    // Without an initialization segment, the format may change wherever the manifest allows it.
    boolean changed =
        !init.equals(before.init)
            || (init.size() == 0
                && (step.rendition() != before.step.rendition()
                    || step.afterJump()
                    || segment.discontinuity() != before.step.segment().discontinuity()));
    return new Decodable(step, init, media, changed, discontinuous);
  }
}
