package dev.segswarm.gateway.internal.play;

import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;

/** One stream's folder in the gateway. */
final class ServedStream {
  final Session session;

  /** When a player last asked for something, on the loop's clock. */
  long usedAt;

  private final LocalUrls urls;
  private final Manifests manifests;
  private final Segments segments;
  private final SideFiles sideFiles;

  ServedStream(Engine engine, Source source, LocalUrls urls, Streams streams) {
    this.urls = urls;
    session = new Session(engine, source, TrackOptions.Role.VIEWER, SessionListener.NONE);
    manifests = new Manifests(session, urls);
    sideFiles = new SideFiles(session, urls, streams);
    segments = new Segments(session, sideFiles);
  }

  /** Joins the swarms that a player is most likely to begin in. */
  void warmUp() {
    session.open(Reply.of(this::warmUp, failure -> {}));
  }

  /** Answers a request for a path in the folder. */
  void serve(Call call, String path) {
    if (path.equals(LocalUrls.TOP)) {
      manifests.top(call);
    } else {
      session.open(call.then(top -> serveNamed(call, path)));
    }
  }

  private void warmUp(Manifest top) {
    List<Rendition> among = Choice.at(top, Choice.startOf(top, session.now()));
    Rendition main = Choice.preferred(Choice.mains(among));
    if (main != null) {
      session.rendition(main).warmUp();
      Rendition sound = Choice.preferred(Choice.beside(main, TrackType.AUDIO, among));
      if (sound != null && main.type() == TrackType.VIDEO) {
        session.rendition(sound).warmUp();
      }
    }
  }

  private void serveNamed(Call call, String path) {
    Matcher segment = LocalUrls.SEGMENT.matcher(path);
    Matcher playlist = LocalUrls.PLAYLIST.matcher(path);
    if (segment.matches()) {
      boolean part = segment.group(2).equals("p");
      long number = Long.parseLong(segment.group(3));
      inHls(call, segment.group(1), found -> segments.numbered(call, found, number, part));
    } else if (path.startsWith(LocalUrls.MEDIA)) {
      segments.located(call, path.substring(LocalUrls.MEDIA.length()));
    } else if (playlist.matches()) {
      inHls(call, playlist.group(1), found -> manifests.playlist(call, found));
    } else if (path.equals(LocalUrls.STEERING)) {
      manifests.steering(call);
    } else {
      LocalUrls.SideFile file = urls.sideFileAt(path);
      if (file == null) {
        call.notFound("file");
      } else {
        sideFiles.serve(call, file);
      }
    }
  }

  /**
   * A copy on another pathway stands for its original, so that their viewers share one swarm. One
   * that merely has the same attributes may hold other media, and is served as itself.
   */
  private void inHls(Call call, String id, Consumer<OpenRendition> then) {
    OpenRendition named = session.top().kind().isHls() ? session.rendition(id) : null;
    String original = named == null ? null : Choice.originalOf(named.declared());
    OpenRendition rendition =
        original != null && Choice.hasPathways(session.top()) ? session.rendition(original) : named;
    if (rendition == null || !hasPlaylist(rendition.declared())) {
      call.notFound("playlist");
    } else {
      then.accept(rendition);
    }
  }

  private boolean hasPlaylist(Rendition rendition) {
    return rendition.playlist() != null || Choice.isPlayable(session.top(), rendition);
  }
}
