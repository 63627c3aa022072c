package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import java.util.Map;
import java.util.regex.Pattern;

/** Serves a stream's top manifest and its media playlists, blocking reloads included. */
final class ManifestAnswers {
  private static final Pattern COUNT = Pattern.compile("\\d{1,15}");

  private final Session session;
  private final OriginUrlLookup lookup;

  ManifestAnswers(Session session, OriginUrlLookup lookup) {
    this.session = session;
    this.lookup = lookup;
  }

  void top(Answer answer) {
    if (answer.request().parameter("_HLS_msn") == null) {
      session.fresh(answer.hints(), answer.then(top -> sendTop(answer, top, false)));
    } else {
      session.open(answer.then(top -> sendTop(answer, top, true)));
    }
  }

  void playlist(Answer answer, OpenRendition rendition) {
    Reply<Listing> reply = answer.then(listing -> sendPlaylist(answer, rendition, listing));
    long sequence = count(answer, "_HLS_msn");
    if (sequence < 0) {
      rendition.fresh(answer.hints(), reply);
    } else {
      int part = (int) Math.min(count(answer, "_HLS_part"), MediaSegment.PARTS_PER_SEGMENT);
      rendition.listing(sequence, part, answer.hints(), reply);
    }
  }

  private void sendTop(Answer answer, Manifest top, boolean blocking) {
    if (top.kind() != ManifestKind.HLS_MEDIA) {
      send(answer, top, "", session.topHeaders());
      return;
    }
    OpenRendition only = session.rendition(top.renditions().get(0));
    if (blocking) {
      playlist(answer, only);
    } else {
      only.prepare(answer.then(listing -> sendPlaylist(answer, only, listing)));
    }
  }

  private void sendPlaylist(Answer answer, OpenRendition rendition, Listing listing) {
    Runnable send =
        () -> {
          Map<String, String> headers = rendition.feed().responseHeaders();
          send(answer, listing.manifest(), rendition.declared().id(), headers);
        };
    session.playbacks().whenNewestIsReady(rendition, () -> answer.run(send));
    session.playbacks().expect(rendition);
  }

  private void send(
      Answer answer, Manifest manifest, String renditionId, Map<String, String> headers) {
    byte[] bytes = answer.rewriter().rewrite(manifest, renditionId);
    if (answer.rewriter() == ResponseRewriter.NONE) {
      lookup.onSent(manifest, renditionId);
    }
    answer.passBack(headers);
    if (manifest.live() && manifest.refresh().availabilityStart() != null) {
      // Without a time source in the MPD, players go by this header.
      answer.set("date", session.clock().httpDate());
    }
    answer.cameFrom(manifest.url());
    answer.reply(200, manifest.kind().contentType(), bytes);
  }

  private static long count(Answer answer, String parameter) {
    String value = answer.request().parameter(parameter);
    return value != null && COUNT.matcher(value).matches() ? Long.parseLong(value) : -1;
  }
}
