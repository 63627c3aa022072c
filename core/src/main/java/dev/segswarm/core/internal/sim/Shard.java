package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Crypto;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Some of a network's hosts, with a clock of their own. Shards may run at the same time, so one
 * changes another only by a letter: a task that the other runs before its clock moves on.
 */
final class Shard {
  final VirtualLoop loop;
  final Crypto crypto = new CachingCrypto();
  OriginServer server = request -> OriginServer.Answer.status(404);

  private final int index;

  /** The letters of this step, by recipient. Empty if the network has only this shard. */
  private List<List<Runnable>> drafts = new ArrayList<>();

  /** The letters of the step before, which their recipients are reading. */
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
