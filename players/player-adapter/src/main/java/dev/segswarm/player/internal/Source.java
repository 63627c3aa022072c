package dev.segswarm.player.internal;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.player.internal.identity.Locator;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream comes from. Immutable.
 *
 * @param url the top manifest's, or a page's
 * @param swarmId replaces the URL in the names of the swarms
 * @param origin answers for manifests, keys, indexes and initialization segments. Media segments
 *     always go through the node's store, peers and origin.
 * @param storedNames null unless it is a stored title
 * @param namedBy the URL that the user gave, which decides whether private addresses are allowed
 * @param locator leads from a page to its manifest
 */
public record Source(
    String url,
    @Nullable String swarmId,
    Origin origin,
    @Nullable StoredNames storedNames,
    String namedBy,
    @Nullable Locator locator) {

  /** A source whose URL is that of a manifest. */
  public Source(
      String url,
      @Nullable String swarmId,
      Origin origin,
      @Nullable StoredNames storedNames,
      String namedBy) {
    this(url, swarmId, origin, storedNames, namedBy, null);
  }

  /**
   * The names under which a stored title keeps its renditions, by id, and its segments, by number.
   *
   * @param lacks whether a rendition was stored without the segment of that number
   * @param indexGoesOn false for titles that were cut into segments by a file's first index box
   *     alone
   */
  public record StoredNames(
      Function<String, RenditionId> renditions,
      LongFunction<String> segments,
      BiPredicate<String, Long> lacks,
      boolean indexGoesOn) {}

  /** The stream at an http or https URL. Any thread may ask. */
  public static Source onWeb(Engine engine, String url, @Nullable String swarmId)
      throws LoadException {
    try {
      HttpUrls.parse(url);
    } catch (IllegalArgumentException e) {
      throw new LoadException(LoadException.Code.REFUSED, url, String.valueOf(e.getMessage()));
    }
    return new Source(url.strip(), swarmId, engine.origin(), null, url.strip());
  }

  /** This source, with a way from its URL to the manifest if that may be a page's. */
  public Source locatedBy(@Nullable Locator way) {
    return new Source(url, swarmId, origin, storedNames, namedBy, way);
  }

  /** Whether it is an offline title, whose segments and files have names that are fixed. */
  public boolean isStored() {
    return storedNames != null;
  }

  /** The swarm id, unless it is to come from the URL. A title goes by the URL that it came from. */
  @Nullable String knownSwarmId() {
    return swarmId == null && isStored() ? Urls.withoutUserAndQuery(namedBy) : swarmId;
  }

  /** A stream to which this one's manifest points, such as an interstitial. */
  public Source linked(String linkedUrl) {
    return new Source(linkedUrl, null, origin, null, namedBy);
  }

  /** The URL without what may be secret. */
  @Override
  public String toString() {
    return Redaction.url(url);
  }
}
