package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Gathers a segment for someone who wants it whole. */
public final class Collector implements SegmentSink {
  private final Reply<SegmentBytes> reply;
  private final List<SegmentBytes> runs = new ArrayList<>();

  public Collector(Reply<SegmentBytes> reply) {
    this.reply = reply;
  }

  @Override
  public void onStart(long size, Map<String, String> originHeaders) {
    // The size shows at the end.
  }

  @Override
  public void onData(SegmentBytes data) {
    runs.add(data);
  }

  @Override
  public void onComplete() {
    reply.ok(SegmentBytes.concat(runs));
  }

  @Override
  public void onFailure(LoadException failure) {
    reply.failed(failure);
  }
}
