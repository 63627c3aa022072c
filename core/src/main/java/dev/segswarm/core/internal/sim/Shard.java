package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Crypto;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A part of a network with a clock of its own. Shards may run at the same time, so one touches
 * another's state only by a letter, which the other runs before its clock moves on.
 */
final class Shard {
  final VirtualLoop loop;
  final Crypto crypto = new CachingCrypto();
  OriginServer server = request -> OriginServer.Answer.status(404);

  private final int index;

  /** By recipient: the letters being written, and those being read. Empty if there is no other. */
  private List<List<Runnable>> drafts = new ArrayList<>();

  private List<List<Runnable>> posted = new ArrayList<>();

  Shard(VirtualLoop loop, int index, int recipients) {
    this.loop = loop;
    this.index = index;
    while (drafts.size() < recipients) {
      drafts.add(new ArrayList<>());
      posted.add(new ArrayList<>());
    }
  }

  /** Letters to one recipient keep their order. */
  void write(Shard to, Runnable letter) {
    if (drafts.isEmpty()) {
      letter.run();
    } else {
      drafts.get(to.index).add(letter);
    }
  }

  Cancellable at(long time, Runnable task) {
    return loop.schedule(time - loop.nanoTime(), task);
  }

  /** Called while no shard runs, after all that was posted has been read. */
  void post() {
    List<List<Runnable>> emptied = posted;
    posted = drafts;
    drafts = emptied;
  }

  void readLettersFrom(List<Shard> senders) {
    for (Shard sender : senders) {
      List<Runnable> letters = sender.posted.get(index);
      letters.forEach(Runnable::run);
      letters.clear();
    }
  }

  void runTo(long time) {
    loop.runFor(Duration.ofNanos(time - loop.nanoTime()));
  }
}
