package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.discovery.Connection;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Hello;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.WireCodec;
import dev.segswarm.transport.internal.wire.WireCodecs;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A peer that speaks one of P2P Media Loader's dialects: one whole segment each way at a time. */
final class StockPeer extends Peer {
  private static final int REQUEST_IDS = 1000;

  private final WireCodec codec;

  /** Added to a sequence, it gives the number in this peer's dialect. */
  private final long offset;

  private long[] loaded = {};
  private long[] fetching = {};
  private long position = -1;
  private long fetchedAt = Nanos.LONG_AGO;
  private boolean announced;

  // The download from it.
  private @Nullable Download target;
  private int requestId;
  private int at;
  private int firstByte;
  private boolean following;
  private long askedAt;
  private long heardAt;
  private int unanswered;
  private long credit;

  // The upload to it.
  private int requestsHeard;
  private boolean owesAnnouncement;

  StockPeer(Swarm swarm, Connection connection) {
    super(swarm, connection);
    Dialect dialect = connection.dialect();
    String swarmId = swarm.rendition.streamSwarmId(dialect).orElseThrow();
    codec =
        WireCodecs.create(
            dialect, swarmId, swarm.node.settings().webRtcMaxMessageSize(), swarm.names());
    offset = swarm.rendition.numberOffset(dialect);
  }

  boolean holds(long number) {
    return Arrays.binarySearch(loaded, number) >= 0;
  }

  boolean holds(Download download) {
    return holds(download.number) && !stretches.differs(download.stretch);
  }

  boolean isFetching(Download download) {
    return Arrays.binarySearch(fetching, download.number) >= 0
        && !stretches.differs(download.stretch);
  }

  /** Whether it has said what it has, or has had its time to. */
  boolean hasAnnounced(long now) {
    return announced || now - since > SECOND;
  }

  /** Whether it goes to the origin itself, unlike one that is paused or has a full buffer. */
  boolean hasFetchedLately(long now) {
    return now - fetchedAt < Nanos.MINUTE / 2;
  }

  boolean canBeAsked(long now) {
    return target == null && isReliable(now) && maySpeak();
  }

  /** The rate to expect of it. One that has not been tried is worth a try. */
  double promise() {
    return rate == 0 ? Double.MAX_VALUE : rate;
  }

  /** When the download under way will end at its present rate, or never if it has no rate yet. */
  long finishesAt(long now) {
    if (target == null || !following || at == firstByte) {
      return NEVER;
    }
    double speed = (at - firstByte) * (double) SECOND / Math.max(1, now - askedAt);
    return now + Nanos.toMove(target.bytes.size() - at, speed);
  }

  void ask(Download download) {
    Assembly bytes = download.bytes;
    int piece = Long.numberOfTrailingZeros(bytes.missingPieces());
    firstByte = codec.controlsTransfers() ? bytes.filledTo(piece) : 0;
    target = download;
    download.stockSource = this;
    requestId = (requestId + 1) % REQUEST_IDS;
    following = false;
    askedAt = swarm.loop.nanoTime();
    heardAt = askedAt;
    unanswered = Math.min(unanswered + 1, REQUEST_IDS);
    say(new PeerMessage.Request(download.number + offset, requestId, firstByte));
  }

  void cancel() {
    if (target != null) {
      boolean complete = following && at == target.bytes.size();
      if (!complete && maySpeak()) {
        say(new PeerMessage.Cancel(target.number + offset, requestId));
      }
      endDownload();
    }
  }

  /** Sends our announcement, or keeps it back while it would break a 0.6 peer's download. */
  void announce() {
    owesAnnouncement = !maySpeak() || !connection.hasRoom();
    if (!owesAnnouncement) {
      swarm.announcements.messages(connection.dialect(), codec).forEach(connection::send);
    }
  }

  @Override
  boolean gives() {
    return true;
  }

  @Override
  long position() {
    return position;
  }

  @Override
  int degree() {
    return 0;
  }

  @Override
  void tick(long now) {
    Download download = target;
    if (download != null && now - heardAt > swarm.pulls.patienceWith(download)) {
      cancel();
      // A 2.x peer is silent about a segment that has left its playlist, which is no fault.
      loaded = without(loaded, download.number);
      swarm.pulls.onSilence(download, this, now);
    }
    if (owesAnnouncement) {
      announce();
    }
  }

  @Override
  int send(Upload upload, int limit) {
    long number = upload.number + offset;
    if (!upload.hasBegun()) {
      say(new PeerMessage.DataFollows(number, (int) upload.tag, upload.remaining()));
    }
    SegmentBytes bytes = upload.take(limit);
    say(new PeerMessage.Data(bytes.buffers()));
    if (upload.remaining() == 0) {
      say(new PeerMessage.DataComplete(number, (int) upload.tag));
      if (owesAnnouncement) {
        announce();
      }
      swarm.wake();
    }
    return bytes.size();
  }

  @Override
  void forget() {
    cancel();
    stopUpload();
    loaded = new long[0];
    fetching = loaded;
  }

  @Override
  public void onMessage(List<ByteBuffer> parts) {
    try {
      count(1);
      boolean hello = !announced && Hello.from(parts) != null;
      PeerMessage message = hello ? null : codec.decode(parts);
      if (message instanceof PeerMessage.Data data) {
        onData(SegmentBytes.wrap(data.parts()));
      } else if (message instanceof PeerMessage.Announcement announcement) {
        onAnnouncement(announcement);
      } else if (message instanceof PeerMessage.Request request) {
        onRequest(request);
      } else if (message instanceof PeerMessage.DataFollows follows) {
        onDataFollows(follows);
      } else if (message instanceof PeerMessage.DataComplete complete) {
        if (following && isCurrent(complete.number(), complete.requestId())) {
          throw new WireException("it sent fewer bytes than it announced");
        }
      } else if (message instanceof PeerMessage.Absent absent) {
        onAbsent(absent);
      } else if (message instanceof PeerMessage.Cancel cancel) {
        onCancel(cancel);
      }
    } catch (WireException e) {
      onBrokenRule(e);
    }
  }

  private void onAnnouncement(PeerMessage.Announcement announcement) throws WireException {
    count(announcement.loaded().size() / 2000);
    long[] before = loaded;
    loaded = sequences(announcement.loaded());
    fetching = sequences(announcement.fetching());
    if (!announced && !codec.controlsTransfers()) {
      // A 0.6 peer ignores what it hears before it counts the link as open, which it now does.
      announce();
    }
    announced = true;
    // Its newest segment shows where it is, also after a seek backwards.
    for (int i = loaded.length - 1, j = before.length - 1; i >= 0; i--) {
      while (j >= 0 && before[j] > loaded[i]) {
        j--;
      }
      if (j < 0 || before[j] != loaded[i]) {
        position = loaded[i] + 1;
        swarm.interest.onHeardOf(loaded[i]);
        break;
      }
    }
    if (fetching.length > 0) {
      position = fetching[0];
      fetchedAt = swarm.loop.nanoTime();
      swarm.interest.onHeardOf(fetching[fetching.length - 1]);
    }
    if (!swarm.downloads.all().isEmpty()) {
      swarm.wake();
    }
  }

  private void onRequest(PeerMessage.Request request) {
    stopUpload();
    int turn = requestsHeard;
    long number = request.number() - offset;
    position = Math.max(-1, number);
    Shelf.Held held = swarm.shelf.get(number);
    Uplink uplink = swarm.node.uplink;
    if (held == null || !swarm.gives() || !uplink.canStream(this, swarm.streamRate())) {
      say(new PeerMessage.Absent(request.number(), request.requestId()));
      // It now takes the segment to be missing, until it is announced again.
      owesAnnouncement |= held != null;
      return;
    }
    swarm.shelf.read(
        held,
        data -> {
          if (turn != requestsHeard || connection.isClosed()) {
            return;
          }
          if (data == null || request.firstByte() < 0 || request.firstByte() >= data.size()) {
            say(new PeerMessage.Absent(request.number(), request.requestId()));
            return;
          }
          int first = (int) request.firstByte();
          SegmentBytes rest = data.slice(first, data.size());
          long due = swarm.loop.nanoTime() + Pulls.SILENCE;
          uplink.add(this, new Upload(number, data.size(), first, rest, due, request.requestId()));
          uplink.pump();
        });
  }

  private void onCancel(PeerMessage.Cancel cancel) {
    Upload upload = uploads.peek();
    if (upload != null && upload.number + offset == cancel.number()) {
      if (!codec.controlsTransfers() || upload.tag == cancel.requestId()) {
        stopUpload();
      }
    }
  }

  private void onAbsent(PeerMessage.Absent absent) {
    unanswered = Math.max(0, unanswered - 1);
    if (isCurrent(absent.number(), absent.requestId())) {
      loaded = without(loaded, absent.number() - offset);
      endDownload();
    }
  }

  private void onDataFollows(PeerMessage.DataFollows follows) throws WireException {
    checkSize(follows.size());
    if (unanswered > 0) {
      unanswered--;
      credit = Math.min(credit, 0) + follows.size();
    }
    Download download = target;
    if (download == null || following || !isCurrent(follows.number(), follows.requestId())) {
      return;
    }
    checkSize(firstByte + follows.size());
    int size = (int) (firstByte + follows.size());
    if (follows.size() > 0 && swarm.pulls.agreesOnSize(download, this, size)) {
      following = true;
      at = firstByte;
      heardAt = swarm.loop.nanoTime();
    } else {
      cancel();
      strike(swarm.loop.nanoTime());
    }
  }

  private void onData(SegmentBytes data) throws WireException {
    Download download = following ? target : null;
    swarm.countDownloaded(download, this, data.size());
    earn(data.size(), download != null && at + data.size() == download.bytes.size());
    credit -= data.size();
    if (credit < -MAX_STRAY_BYTES) {
      throw new WireException("it sent over " + MAX_STRAY_BYTES + " bytes unasked");
    }
    if (download == null || data.size() == 0) {
      return;
    }
    if (data.size() > download.bytes.size() - at) {
      throw new WireException("it sent more bytes than it announced");
    }
    int from = at;
    at += data.size();
    heardAt = swarm.loop.nanoTime();
    if (at == download.bytes.size()) {
      measured(at - firstByte, heardAt - askedAt);
      endDownload();
    }
    swarm.pulls.accept(download, this, from, data);
  }

  private boolean isCurrent(long number, int id) {
    return target != null
        && target.number + offset == number
        && (id == requestId || !codec.controlsTransfers());
  }

  private boolean maySpeak() {
    Upload upload = uploads.peek();
    return codec.controlsTransfers()
        || upload == null
        || !upload.hasBegun()
        || upload.remaining() == 0;
  }

  private void endDownload() {
    if (target != null) {
      target.stockSource = null;
      target = null;
      following = false;
      swarm.wake();
    }
  }

  private void stopUpload() {
    requestsHeard++;
    swarm.node.uplink.cancel(this, upload -> true);
  }

  private void say(PeerMessage message) {
    codec.encode(message).forEach(connection::send);
  }

  private long[] sequences(List<Long> numbers) {
    long[] sorted = new long[numbers.size()];
    for (int i = 0; i < sorted.length; i++) {
      sorted[i] = numbers.get(i) - offset;
    }
    Arrays.sort(sorted);
    return sorted;
  }

  private static long[] without(long[] numbers, long number) {
    return Arrays.stream(numbers).filter(each -> each != number).toArray();
  }
}
