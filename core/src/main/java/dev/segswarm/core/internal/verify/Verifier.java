package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.peer.Peer;

/** One way to check peers' bytes. The defaults check nothing. */
interface Verifier {
  Verifier NONE = new Verifier() {};

  /** Whether peers' bytes for this segment could be checked now. */
  default boolean canCheck(Download download) {
    return true;
  }

  /** Until when a segment that cannot be checked yet is worth keeping from the origin. */
  default long checkableAt(Download download) {
    return LONG_AGO;
  }

  /** Whether an offer is worth the check that its bytes will need. */
  default boolean mayAsk(Download download, Offers.Offer offer) {
    return true;
  }

  /** Whether bytes that are about to be added may be used at once. */
  default boolean trusts(Download download, Peer peer, int length) {
    return true;
  }

  /** Checks what can be checked of a download's held bytes. */
  default void inspect(Download download) {
    download.bytes().clear(part -> true);
  }

  /** See {@link WantedSegment.Limits#checkPatience}. */
  default long patience(Download download) {
    return NEVER;
  }
}
