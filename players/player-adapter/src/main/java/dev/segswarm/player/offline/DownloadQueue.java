package dev.segswarm.player.offline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A library's unfinished downloads, and whose turn it is. Any thread may use this. */
final class DownloadQueue {
  private final Map<String, Download> byId = new LinkedHashMap<>();
  private final Set<Download> takingTurns = new HashSet<>();

  /** One title at a time is soonest ready to watch, and already fills most links. */
  private int limit = 1;

  /** Says false if its title is being stored already. */
  synchronized boolean add(Download download, boolean waitsItsTurn) {
    if (byId.putIfAbsent(download.id(), download) != null) {
      return false;
    }
    if (waitsItsTurn) {
      takingTurns.add(download);
    }
    advance();
    return true;
  }

  synchronized void setLimit(int downloads) {
    limit = downloads;
    advance();
  }

  synchronized @Nullable Download get(String id) {
    return byId.get(id);
  }

  synchronized List<Download> all() {
    return List.copyOf(byId.values());
  }

  /** Stops each from the last to the first, so that none makes room for one that is to go too. */
  void stopAll(Consumer<Download> stop) {
    List<Download> downloads = new ArrayList<>(all());
    Collections.reverse(downloads);
    downloads.forEach(stop);
  }

  /** Forgets the downloads that have ended, and starts those that may. */
  synchronized void advance() {
    byId.values().removeIf(Download::hasEnded);
    takingTurns.removeIf(Download::hasEnded);
    long free =
        limit - takingTurns.stream().filter(d -> d.state() == Download.State.RUNNING).count();
    for (Download download : byId.values()) {
      if (!takingTurns.contains(download)) {
        download.startIfQueued();
      } else if (free > 0 && download.startIfQueued()) {
        free--;
      }
    }
  }
}
