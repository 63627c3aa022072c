package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.PeerConnection;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Hello;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireCodec;
import dev.segswarm.transport.internal.wire.WireCodecs;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A peer that speaks one of P2P Media Loader's dialects: one whole segment each way at a time. */
public final class StockPeer extends Peer {
  /** The stock loader's request ids stay below this. */
  private static final int REQUEST_IDS = 1000;

  /** The dialects have no ping. This is usual between two homes in one country. */
  private static final long ASSUMED_ROUND_TRIP = 100 * MILLI;

  /** A minute of segments, which a stock loader queues at least, also in DASH's half seconds. */
  private static final int REACH = 120;

  /** A request for a segment from some byte on, in either direction. */
  public record Request(long number, int id, long firstByte) {}

  private final WireCodec codec;

  /** Added to a sequence, it gives the number in this peer's dialect. */
  private final long offset;

  private long[] loaded = {};
  private long[] fetching = {};
  private long position = -1;
  private boolean announced;

  // The download from it. The size is -1 until it has been named.
  private @Nullable Request asked;
  private int size = -1;
  private int nextByte;
  private long askedAt;
  private int lastId;
  private int unanswered;

  // The upload to it.
  private @Nullable Request served;
  private boolean sending;
  private boolean owedAnnouncement;

  public StockPeer(SwarmContext swarm, PeerConnection connection, PeerListener listener) {
    super(swarm, connection, listener);
    Dialect dialect = connection.dialect();
    String swarmId = swarm.rendition().streamSwarmId(dialect).orElseThrow();
    int largestMessage = swarm.node().settings().webRtcMaxMessageSize();
    codec = WireCodecs.create(dialect, swarmId, largestMessage, swarm.options().names());
    offset = swarm.rendition().numberOffset(dialect);
  }

  public boolean holds(long number) {
    return Arrays.binarySearch(loaded, number) >= 0;
  }

  public boolean isFetching(long number) {
    return Arrays.binarySearch(fetching, number) >= 0;
  }

  /** Takes a segment to be missing there until it is announced again. */
  public void disregard(long number) {
    loaded = Arrays.stream(loaded).filter(each -> each != number).toArray();
  }

  /** Whether it has said what it has, or has had its time to. */
  public boolean hasAnnounced(long now) {
    return announced || now - since() > SECOND;
  }

  /** When the download under way will end at its present rate, or never if it has no rate yet. */
  public long finishesAt(long now) {
    if (asked == null || size < 0 || nextByte == asked.firstByte) {
      return NEVER;
    }
    double rate = (nextByte - asked.firstByte) * (double) SECOND / Math.max(1, now - askedAt);
    return now + Nanos.toMove(size - nextByte, rate);
  }

  /** Asks for a segment from some byte on, or in dialect 0.6 from its start. */
  public void ask(long number, int firstByte) {
    lastId = (lastId + 1) % REQUEST_IDS;
    nextByte = codec.controlsTransfers() ? firstByte : 0;
    asked = new Request(number, lastId, nextByte);
    size = -1;
    askedAt = swarm.now();
    unanswered = Math.min(unanswered + 1, REQUEST_IDS);
    say(new PeerMessage.Request(number + offset, lastId, nextByte));
  }

  /** Whether it still waits for the answer to a request. */
  public boolean awaits(Request request) {
    return request.equals(served) && !sending && !connection.isClosed();
  }

  /** Turns a request down. It then takes the segment to be missing until the next announcement. */
  public void decline(Request request, boolean held) {
    served = null;
    owedAnnouncement |= held;
    say(new PeerMessage.Absent(request.number + offset, request.id));
  }

  /** Whether an announcement had to be kept back, or must be repeated. */
  public boolean isOwedAnnouncement() {
    return owedAnnouncement;
  }

  /** Sends an announcement, or keeps it back while it would break a 0.6 peer's download. */
  public void announce(Function<WireCodec, List<List<ByteBuffer>>> messages) {
    owedAnnouncement = !maySpeak() || !connection.hasRoom();
    if (!owedAnnouncement) {
      messages.apply(codec).forEach(connection::send);
    }
  }

  @Override
  public boolean gives() {
    return true;
  }

  @Override
  public boolean isSeeder() {
    return false;
  }

  /** It names no wants, but loads some way ahead of where it is. */
  @Override
  public boolean wants(long number) {
    return position < 0 || (number >= position && (swarm.isLive() || number - position < REACH));
  }

  @Override
  public boolean standsFor(long number) {
    return false;
  }

  @Override
  public long seed() {
    return 0;
  }

  @Override
  public long declaredRate() {
    return -1;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public int degree() {
    return 0;
  }

  @Override
  public long roundTrip() {
    return ASSUMED_ROUND_TRIP;
  }

  @Override
  public boolean canBeAsked(long now) {
    return asked == null && isReliable(now) && maySpeak();
  }

  @Override
  public void cancel(long number, long pieces) {
    if (asked != null && asked.number == number) {
      if (maySpeak()) {
        say(new PeerMessage.Cancel(number + offset, asked.id));
      }
      asked = null;
    }
  }

  @Override
  public int send(long number, int segmentSize, int from, SegmentBytes rest, int limit) {
    int id = Objects.requireNonNull(served).id;
    if (!sending) {
      say(new PeerMessage.DataFollows(number + offset, id, rest.size()));
    }
    int length = Math.min(limit, rest.size());
    say(new PeerMessage.Data(rest.slice(0, length).buffers()));
    sending = length < rest.size();
    if (!sending) {
      served = null;
      say(new PeerMessage.DataComplete(number + offset, id));
      swarm.wake();
    }
    onUploaded(length, !sending);
    return length;
  }

  @Override
  public void forget() {
    loaded = new long[0];
    fetching = loaded;
    served = null;
    sending = false;
  }

  @Override
  void read(List<ByteBuffer> parts) throws WireException {
    boolean hello = !announced && Hello.from(parts) != null;
    PeerMessage message = hello ? null : codec.decode(parts);
    if (message instanceof PeerMessage.Data data) {
      onData(data.parts());
    } else if (message instanceof PeerMessage.Announcement announcement) {
      onAnnouncement(announcement);
    } else if (message instanceof PeerMessage.Request request) {
      stopServing();
      served = new Request(request.number() - offset, request.requestId(), request.firstByte());
      position = Math.max(-1, served.number);
      listener.onRequest(this, served);
    } else if (message instanceof PeerMessage.DataFollows follows) {
      onDataFollows(follows);
    } else if (message instanceof PeerMessage.DataComplete complete) {
      if (size >= 0 && matches(asked, complete.number(), complete.requestId())) {
        throw new WireException("it sent fewer bytes than it announced");
      }
    } else if (message instanceof PeerMessage.Absent absent) {
      unanswered = Math.max(0, unanswered - 1);
      if (matches(asked, absent.number(), absent.requestId())) {
        withdraw(absent.number() - offset);
      }
    } else if (message instanceof PeerMessage.Cancel cancel
        && matches(served, cancel.number(), cancel.requestId())) {
      stopServing();
    }
  }

  private void onAnnouncement(PeerMessage.Announcement announcement) throws WireException {
    count(announcement.loaded().size() / 2000);
    long[] before = loaded;
    loaded = sequences(announcement.loaded());
    fetching = sequences(announcement.fetching());
    // A 0.6 peer ignores what it hears before it counts the link as open, which it now does.
    owedAnnouncement |= !announced && !codec.controlsTransfers();
    announced = true;
    // The highest number that is new shows where it is, also after a seek backwards.
    int index = loaded.length - 1;
    while (index >= 0 && Arrays.binarySearch(before, loaded[index]) >= 0) {
      index--;
    }
    long newest = index < 0 ? -1 : loaded[index];
    position = index < 0 ? position : newest + 1;
    if (fetching.length > 0) {
      position = fetching[0];
      newest = Math.max(newest, fetching[fetching.length - 1]);
    }
    listener.onAnnouncement(this, newest);
  }

  private void onDataFollows(PeerMessage.DataFollows follows) throws WireException {
    checkSize(follows.size());
    if (unanswered > 0) {
      unanswered--;
      revokeCredit();
      allow(follows.size());
    }
    if (size >= 0 || !matches(asked, follows.number(), follows.requestId())) {
      return;
    }
    checkSize(nextByte + follows.size());
    size = (int) (nextByte + follows.size());
    if (follows.size() == 0) {
      withdraw(follows.number() - offset);
      strike(swarm.now());
    }
  }

  private void onData(List<ByteBuffer> parts) throws WireException {
    Request request = asked;
    int length = SegmentBytes.wrap(parts).size();
    if (request == null || size < 0 || length == 0) {
      listener.onFrame(this, new Frame.Data(PeerListener.STRAY, length, 0, parts));
      return;
    }
    if (length > size - nextByte) {
      throw new WireException("it sent more bytes than it announced");
    }
    nextByte += length;
    if (nextByte == size) {
      asked = null;
      swarm.wake();
    }
    listener.onFrame(this, new Frame.Data(request.number, size, nextByte - length, parts));
  }

  private void withdraw(long number) throws WireException {
    asked = null;
    disregard(number);
    listener.onFrame(this, new Frame.Withdraw(number));
  }

  private void stopServing() throws WireException {
    if (served != null) {
      long number = served.number;
      served = null;
      sending = false;
      listener.onFrame(this, new Frame.Cancel(number, Pieces.WHOLE));
    }
  }

  private boolean matches(@Nullable Request request, long number, int id) {
    return request != null
        && request.number + offset == number
        && (request.id == id || !codec.controlsTransfers());
  }

  /** In dialect 0.6, any message in the middle of a segment would be taken for its bytes. */
  private boolean maySpeak() {
    return codec.controlsTransfers() || !sending;
  }

  private void say(PeerMessage message) {
    codec.encode(message).forEach(connection::send);
  }

  private long[] sequences(List<Long> numbers) {
    long[] sorted = numbers.stream().mapToLong(number -> number - offset).toArray();
    Arrays.sort(sorted);
    return sorted;
  }
}
