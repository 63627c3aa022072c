package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers a request from a run of a resource's bytes as they arrive, cut to the range it asks for.
 */
final class RangeBody implements SegmentSink {
  private final Answer answer;

  private final @Nullable WantedRange wanted;
  private final long base;
  private final long total;
  private final List<SegmentBytes> held = new ArrayList<>(0);
  private Map<String, String> originHeaders = Map.of();
  private boolean holding;
  private boolean over;
  private long position;
  private long first;
  private long end = Long.MAX_VALUE;

  /**
   * The run must hold the first byte that is asked for, if the resource does.
   *
   * @param base where the run begins in the resource
   * @param total the resource's size, or -1 to take the run's end for it
   */
  RangeBody(Answer answer, long base, long total) {
    this.answer = answer;
    this.base = base;
    this.total = total;

    wanted = answer.range();
    position = base;
  }

  /** Answers from a run that is all here. */
  void send(SegmentBytes run, Map<String, String> headers) {
    onStart(run.size(), headers);
    onData(run);
    onComplete();
  }

  @Override
  public void onStart(long size, Map<String, String> headers) {
    originHeaders = headers;
    answer.passBack(headers);
    String type = MediaTypes.of(answer.request().url(), headers);
    answer.set("accept-ranges", "bytes");
    if (wanted == null || (size <= 0 && wanted.equals(WantedRange.ALL))) {
      answer.begin(200, type, size);
    } else if (size < 0) {
      // A partial response has to say where it ends.
      holding = true;
    } else {
      long whole = Math.max(total, base + size);
      first = wanted.firstOf(whole);
      end = Math.min(wanted.last(), base + size - 1) + 1;
      if (first < base || first >= end) {
        over = true;
        answer.set("content-range", "bytes */" + whole);
        answer.reply(416, "text/plain", new byte[0]);
      } else {
        answer.set("content-range", "bytes " + first + "-" + (end - 1) + "/" + whole);
        answer.begin(206, type, end - first);
      }
    }
  }

  @Override
  public void onData(SegmentBytes data) {
    if (holding) {
      held.add(data);
      return;
    }
    long from = Math.max(first - position, 0);
    long to = Math.min(end - position, data.size());
    position += data.size();
    if (!over && from < to) {
      answer.write(data.slice((int) from, (int) to));
    }
    if (position >= end) {
      onComplete();
    }
  }

  @Override
  public void onComplete() {
    if (holding) {
      holding = false;
      send(SegmentBytes.concat(held), originHeaders);
    } else if (!over) {
      over = true;
      answer.end();
    }
  }

  @Override
  public void onFailure(LoadException failure) {
    if (!over) {
      over = true;
      answer.fail(failure);
    }
  }

  /** Whether the response is complete, or has failed. */
  boolean isOver() {
    return over;
  }
}
