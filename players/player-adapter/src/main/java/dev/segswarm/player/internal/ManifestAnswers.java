package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves a stream's top manifest and its media playlists, blocking reloads included. */
final class ManifestAnswers {
  private static final Pattern COUNT = Pattern.compile("\\d{1,15}");

  private final Session session;
  private final OriginUrlLookup lookup;
  private final QualityLimit limit;

  /** The last reading of the top manifest that a player got, and what the limit left of it. */
  private @Nullable Manifest whole;

  private @Nullable Manifest limited;

  ManifestAnswers(Session session, OriginUrlLookup lookup, QualityLimit limit) {
    this.limit = limit;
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
      try {
        send(
            answer,
            limited(top),
            "",
            new Edition(session.editions().handOut(), 0),
            session.topHeaders());
      } catch (ManifestException e) {
        answer.fail(Failures.unreadable(session.source().url(), e));
      }
      return;
    }
    OpenRendition only = session.rendition(top.renditions().get(0));
    if (blocking) {
      playlist(answer, only);
    } else {
      only.prepare(answer.then(listing -> sendPlaylist(answer, only, listing)));
    }
  }

  private Manifest limited(Manifest top) throws ManifestException {
    if (limited == null || top != whole) {
      limited = limit.applyTo(top);
      whole = top;
    }
    return limited;
  }

  private void sendPlaylist(Answer answer, OpenRendition rendition, Listing listing) {
    Edition edition = rendition.handOut();
    Runnable send =
        () -> {
          Map<String, String> headers = rendition.feed().responseHeaders();
          send(answer, listing.manifest(), rendition.declared().id(), edition, headers);
        };
    if (answer.hints().caller() == Hints.Caller.IN_PAGE) {
      answer.run(send);
    } else {
      session.playbacks().whenNewestIsReady(rendition, () -> answer.run(send));
    }
    session.playbacks().expect(rendition);
  }

  private void send(
      Answer answer,
      Manifest manifest,
      String renditionId,
      Edition edition,
      Map<String, String> headers) {
    byte[] bytes = answer.rewriter().rewrite(manifest, renditionId, edition);
    if (answer.rewriter() == ResponseRewriter.NONE) {
      lookup.onSent(manifest, renditionId, edition);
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
