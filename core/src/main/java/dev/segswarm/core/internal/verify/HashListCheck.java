package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.storage.SegmentBytes;
import java.util.Arrays;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds a segment's bytes until the whole has matched the hash list. */
final class HashListCheck implements Verifier {
  /** How long a live segment waits for the list to catch up, if its deadline allows. */
  private static final long LIST_PATIENCE = 2 * SECOND;

  private static final Logger LOG = LoggerFactory.getLogger(HashListCheck.class);

  private final Crypto crypto;
  private final Tally tally;
  private final HashLists.OfSwarm list;
  private final Verdicts verdicts;

  HashListCheck(NodeContext node, HashLists.OfSwarm list, Verdicts verdicts) {
    this.crypto = node.crypto();
    this.tally = node.tally();
    this.list = list;
    this.verdicts = verdicts;
  }

  @Override
  public boolean canCheck(Download download) {
    return list.digestOf(download.segment()) != null;
  }

  @Override
  public long checkableAt(Download download) {
    return canCheck(download) ? LONG_AGO : download.demand().need().wantedAt() + LIST_PATIENCE;
  }

  @Override
  public boolean trusts(Download download, Peer peer, int length) {
    return false;
  }

  /** Tells the operator if the origin's own bytes fail the list. */
  void onFinished(Download download, SegmentBytes data) {
    byte[] digest = download.bytes().fromPeers() == 0 ? list.digestOf(download.segment()) : null;
    if (digest != null && !Arrays.equals(digest, crypto.sha256(data))) {
      tally.add(Tally.Counter.HASH_LIST_ERRORS, 1);
      LOG.warn(
          "The origin's {} does not match the hash list, so the list is wrong there",
          download.segment());
    }
  }

  @Override
  public void inspect(Download download) {
    Assembly bytes = download.bytes();
    if (!bytes.isFull() || bytes.heldPieces() == 0) {
      return;
    }
    byte[] digest = list.digestOf(download.segment());
    if (digest == null) {
      download.discard(part -> !part.isCleared());
    } else if (Arrays.equals(digest, crypto.sha256(Assembly.join(bytes.parts())))) {
      bytes.clear(part -> true);
    } else {
      list.refresh();
      String message = download.segment() + " does not match the hash list";
      verdicts.reject(download, download.error(LoadException.Code.VALIDATION, message));
    }
  }
}
