package dev.segswarm.player.internal.read;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gets one step's segment, initialization segment and keys, all at the same time. */
final class Load implements SegmentSink, Cancellable {
  final Step step;

  private final Session session;
  private final Reply<Loaded> reply;
  private final List<Cancellable> transfers = new ArrayList<>(2);
  private final List<SegmentBytes> runs = new ArrayList<>();
  private final Map<Key, SegmentBytes> keys = new HashMap<>(2);
  private SegmentBytes init = SegmentBytes.empty();
  private int missing = 1;
  private long size = -1;
  private long received;
  private boolean over;

  Load(Session session, Step step, Reply<Loaded> reply) {
    this.session = session;
    this.step = step;
    this.reply = reply;
  }

  /**
   * The reply may come from within here.
   *
   * @param before the last step that was loaded, whose keys and initialization are used again
   */
  void start(Hints hints, @Nullable Loaded before) {
    MediaSegment segment = step.segment();
    try {
      for (Key key : Aes128.keysOf(segment)) {
        getKey(key, before);
      }
    } catch (LoadException e) {
      onFailure(e);
    }
    Resource header = segment.init();
    if (before != null && header != null && header.equals(before.step().segment().init())) {
      init = before.init();
    } else if (header != null && !over) {
      transfers.add(session.fetcher().header(header, Hints.NONE, expect(bytes -> init = bytes)));
    }
    if (!over) {
      transfers.add(session.playbacks().read(step.rendition(), segment, step.part(), hints, this));
    }
  }

  long received() {
    return received;
  }

  /** The bytes still to come; by the declared bitrate until the size is known. */
  long remaining() {
    long whole = size >= 0 ? size : bytesAt(step.rendition().declared().traits().bitrate());
    return Math.max(0, whole - received);
  }

  /** How large a step of this length is at a bitrate. */
  long bytesAt(long bitsPerSecond) {
    return (long) (step.length() / 1e9 * bitsPerSecond / Byte.SIZE);
  }

  @Override
  public void onStart(long wholeSize, Map<String, String> originHeaders) {
    size = wholeSize;
  }

  @Override
  public void onData(SegmentBytes data) {
    runs.add(data);
    received += data.size();
  }

  @Override
  public void onComplete() {
    if (--missing == 0 && !over) {
      over = true;
      reply.ok(new Loaded(step, SegmentBytes.concat(runs), init, Map.copyOf(keys)));
    }
  }

  @Override
  public void onFailure(LoadException failure) {
    if (!over) {
      cancel();
      reply.failed(failure);
    }
  }

  @Override
  public void cancel() {
    over = true;
    transfers.forEach(Cancellable::cancel);
  }

  private void getKey(Key key, @Nullable Loaded before) throws LoadException {
    SegmentBytes known = Aes128.inlineKey(key);
    for (Key earlier : before == null ? List.<Key>of() : before.keys().keySet()) {
      known =
          earlier.url().equals(key.url()) && before != null ? before.keys().get(earlier) : known;
    }
    if (known != null) {
      keys.put(key, known);
    } else if (!over) {
      Reply<Fetched> keep = expect(bytes -> keys.put(key, bytes));
      Resource resource = Resource.of(key.url(), null);
      transfers.add(session.fetcher().fetch(RequestKind.KEY, resource, Hints.NONE, keep));
    }
  }

  private Reply<Fetched> expect(Consumer<SegmentBytes> keep) {
    missing++;
    return Reply.of(
        fetched -> {
          keep.accept(fetched.body());
          onComplete();
        },
        this::onFailure);
  }
}
