package dev.segswarm.player.internal.seed;

import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.peertube.VideoList;
import java.util.HashMap;
import java.util.Map;

/** Hands a seeder its streams: a video as it is, and a list of videos as the list changes. */
public final class FollowedLists {
  private final Seeding seeding;
  private final Map<String, FollowedList> lists = new HashMap<>();

  /** May be called on any thread. */
  public FollowedLists(Seeding seeding) {
    this.seeding = seeding;
  }

  /** Replies once a list has been read or a stream's renditions are chosen. */
  public void add(
      Source source, RenditionFilter filter, VideoList.Extent extent, Reply<Boolean> reply) {
    Runnable asStream =
        () -> seeding.add(source, filter, Reply.of(top -> reply.ok(true), reply::failed));
    VideoList videos = VideoList.of(seeding.engine(), source.url(), extent);
    if (videos == null || source.swarmId() != null) {
      asStream.run();
      return;
    }
    if (seeding.isClosed()) {
      reply.failed(Failures.closed(source.url()));
      return;
    }
    remove(source.url());
    FollowedList list = new FollowedList(seeding, source, videos, filter, this::budgetOfOne);
    lists.put(source.url(), list);
    list.start(
        Reply.of(
            isList -> {
              if (isList) {
                reply.ok(true);
              } else {
                remove(source.url());
                asStream.run();
              }
            },
            failure -> {
              if (lists.remove(source.url(), list)) {
                list.close();
              }
              reply.failed(failure);
            }));
  }

  /** Ends the seeding of a list or of a stream. */
  public void remove(String url) {
    FollowedList list = lists.remove(url);
    if (list != null) {
      list.close();
    }
    seeding.remove(url);
  }

  private long budgetOfOne() {
    return Room.capacityOf(seeding.engine()) / Math.max(1, lists.size());
  }
}
