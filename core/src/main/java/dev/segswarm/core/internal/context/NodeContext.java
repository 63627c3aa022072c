package dev.segswarm.core.internal.context;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.Tally;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * What all the swarms of one node share.
 *
 * @param hooks runs validators and URL hooks, apart from listeners so that neither delays the other
 * @param currentSettings some settings can change while the node runs
 */
public record NodeContext(
    EventLoop loop,
    RandomGenerator random,
    Origin origin,
    Crypto crypto,
    Executor hooks,
    Tally tally,
    Bans bans,
    PeerMemory peerMemory,
    String peerId,
    Supplier<LoaderSettings> currentSettings) {
  /** The same with another tally. */
  public NodeContext with(Tally other) {
    return new NodeContext(
        loop, random, origin, crypto, hooks, other, bans, peerMemory, peerId, currentSettings);
  }

  /** The settings of the whole node. */
  public LoaderSettings settings() {
    return currentSettings.get();
  }
}
