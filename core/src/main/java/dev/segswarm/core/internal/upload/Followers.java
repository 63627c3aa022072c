package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Passes on a live segment chunk by chunk while the origin is still making it. Only bytes from the
 * origin go this way: a chain of peers would add delay, and carry bytes that nobody can check yet.
 */
public final class Followers {
  /** The offer is repeated for peers whose player asks a moment later, but not for each frame. */
  private static final long OFFER_EVERY = 200 * MILLI;

  /** Chunks come in bursts, and a follower has little buffer, so half of the uplink stays free. */
  private static final int HEADROOM = 2;

  /** One growing segment, and the offset up to which each follower has been promised it. */
  private static final class Feed {
    final Map<ExtendedPeer, Integer> sentTo = new LinkedHashMap<>();
    long offeredAt = LONG_AGO;
  }

  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Uplink uplink;
  private final Recipients recipients;
  private final Map<Download, Feed> feeds = new LinkedHashMap<>();

  public Followers(
      SwarmContext swarm, Neighbours neighbours, Uplink uplink, Recipients recipients) {
    this.swarm = swarm;
    this.neighbours = neighbours;
    this.uplink = uplink;
    this.recipients = recipients;
  }

  public boolean areServedBy(Download download) {
    Feed feed = feeds.get(download);
    return feed != null && !feed.sentTo.isEmpty();
  }

  /** Bytes were added. */
  public void onProgress(Download download) {
    if (!feeds.isEmpty()) {
      List.copyOf(feeds.keySet()).stream()
          .filter(each -> each == download || each.hasEnded())
          .forEach(this::send);
    }
    if (!isGrowing(download)) {
      return;
    }
    Feed feed = feeds.computeIfAbsent(download, each -> new Feed());
    if (swarm.now() - OFFER_EVERY >= feed.offeredAt) {
      feed.offeredAt = swarm.now();
      for (ExtendedPeer peer : neighbours.extended()) {
        if (peer.wants(download.number()) && !feed.sentTo.containsKey(peer)) {
          peer.say(new Frame.Growing(download.number(), false, download.segment().contentTag()));
        }
      }
    }
  }

  /** The download is null if this node cannot be the segment's source. */
  public void onFollow(ExtendedPeer peer, Frame.Follow follow, @Nullable Download download) {
    Feed feed = download == null || !isGrowing(download) ? null : feeds.get(download);
    if (download == null
        || feed == null
        || feed.sentTo.containsKey(peer)
        || !hasRoom(feed, recipients.of(peer))) {
      peer.say(new Frame.Ends(follow.number(), 0));
      return;
    }
    feed.sentTo.put(peer, follow.offset());
    peer.say(new Frame.Growing(follow.number(), true, download.segment().contentTag()));
    send(download);
  }

  public void onCancel(Peer peer, long number) {
    feeds.forEach(
        (download, feed) ->
            feed.sentTo.keySet().removeIf(each -> each == peer && download.number() == number));
  }

  public void forget(Peer peer) {
    feeds.values().forEach(feed -> feed.sentTo.remove(peer));
  }

  /** The followers must turn elsewhere. */
  public void onAbandoned(Download download) {
    end(download, 0);
  }

  private boolean isGrowing(Download download) {
    Assembly bytes = download.bytes();
    return bytes.size() < 0
        && swarm.isLive()
        && !download.transfers().isEmpty()
        && bytes.received() > 0
        && mayPassOn(download);
  }

  private boolean mayPassOn(Download download) {
    return swarm.gives()
        && download.bytes().fromPeers() == 0
        && download.settings().segmentValidator().isEmpty();
  }

  /** An uplink that has not been measured gets one follower, which measures it. */
  private boolean hasRoom(Feed feed, Recipient recipient) {
    int followers = feed.sentTo.size() + 1;
    double limit = swarm.node().settings().uploadLimit() / 8.0;
    double rate = followers == 1 ? limit : uplink.rate(swarm.isSeeder());
    return followers <= swarm.node().settings().maxUploadPeers()
        && followers * HEADROOM * swarm.streamRate() <= rate
        && !recipient.isStuck();
  }

  private void send(Download download) {
    Feed feed = feeds.get(download);
    Assembly bytes = download.bytes();
    if (feed == null || download.hasEnded() || !mayPassOn(download)) {
      end(download, 0);
      return;
    }
    for (Map.Entry<ExtendedPeer, Integer> follower : feed.sentTo.entrySet()) {
      SegmentBytes fresh = bytes.cleared(follower.getValue(), Integer.MAX_VALUE);
      if (fresh.size() > 0) {
        uplink.add(
            recipients.of(follower.getKey()),
            new Upload(
                download.number(), Pieces.WHOLE, 0, follower.getValue(), fresh, swarm.now()));
        follower.setValue(follower.getValue() + fresh.size());
      }
    }
    uplink.pump();
    if (bytes.isFull()) {
      end(download, bytes.size());
    }
  }

  private void end(Download download, int size) {
    Feed feed = feeds.remove(download);
    if (feed != null) {
      feed.sentTo.keySet().forEach(peer -> peer.say(new Frame.Ends(download.number(), size)));
    }
  }
}
