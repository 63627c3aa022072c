package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A playlist, an MPD or a Smooth Streaming manifest. */
public interface Manifest {
  ManifestKind kind();

  /** Where it came from, after redirects. */
  String url();

  /** In the order written. A media playlist has exactly one. */
  List<Rendition> renditions();

  default @Nullable Rendition rendition(String id) {
    return renditions().stream().filter(r -> r.id().equals(id)).findFirst().orElse(null);
  }

  /** The rendition of the next DASH period that best goes on from this one, if there is any. */
  default @Nullable Rendition successor(Rendition rendition) {
    return null;
  }

  /** Whether more segments may come. A master playlist does not know, and says false. */
  boolean live();

  /** As {@link #live}, but also true of a playlist that is marked VOD and has no ENDLIST yet. */
  default boolean mayGrow() {
    return live();
  }

  /** Whether it is a delta update that could not be merged. Ask for the whole playlist then. */
  default boolean isPartial() {
    return false;
  }

  /** The length, unless it is live or a master playlist. */
  @Nullable Duration duration();

  Refresh refresh();

  /** Faults that were read past, each with its line, for a log. They hold no URL's query. */
  List<String> warnings();

  /** Null unless it is a media playlist with server control or parts. */
  default @Nullable ServerControl serverControl() {
    return null;
  }

  /** HLS's {@code EXT-X-START}: from the playlist's start or, if negative, from its end. */
  default @Nullable Duration startOffset() {
    return null;
  }

  /** How it relates to {@link ReadContext#previous}. */
  default Continuity continuity() {
    return Continuity.CONTINUES;
  }

  /**
   * Whether the text fits both an older copy and a restart under the same names. Only the segments'
   * bytes can then confirm the {@link #continuity}.
   */
  default boolean continuityIsGuess() {
    return false;
  }

  /**
   * The URLs of remote DASH elements (xlink) that are still missing. Fetch them, add each with
   * {@link ReadContext#withLink}, and read the same bytes again, until none is left.
   */
  default List<String> pendingLinks() {
    return List.of();
  }

  /**
   * Where a patch for this MPD can be had at that time, if anywhere. Read it as a manifest, with
   * this one's URL and this one as {@link ReadContext#previous}.
   */
  default @Nullable String patchUrl(Instant now) {
    return null;
  }

  default @Nullable Steering steering() {
    return null;
  }

  /** This manifest with its failover URLs in the order of a steering server's answer. */
  default Manifest steered(byte[] answer) throws ManifestException {
    return this;
  }

  /**
   * The manifest in UTF-8 with its own URLs, a delta update merged and remote elements put in
   * place. Read with the same URL and master playlist, it gives the same model.
   */
  byte[] bytes();

  /** As {@link #bytes}, with other URLs. All else stays as it is. */
  byte[] rewrite(UrlMapper mapper);

  /**
   * What a request for rewritten DASH or Smooth Streaming media means, or null if nothing.
   *
   * @param path what follows the {@link Reference.Kind#MEDIA_FOLDER}, without a query
   */
  default @Nullable Located locate(String path) {
    return null;
  }

  /**
   * This manifest naming only some renditions. They keep their ids, also when its bytes are read
   * again, but not their placements: take swarm identities from the whole manifest.
   */
  Manifest keep(Set<String> renditionIds) throws ManifestException;
}
