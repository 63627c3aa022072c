package dev.segswarm.player.internal.identity;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's site decides: where the manifest is, what the swarms are called, and on which
 * tracker they meet. For most streams the URL and the settings say it all. For a page, the site is
 * asked, and asked again as its answer ages. Only the loop may touch it.
 */
public final class StreamSite {
  /** PeerTube's tracker keeps its own look-ups for as long, so a newer answer would add nothing. */
  private static final long ANSWER_LIFE = Nanos.MINUTE;

  /** A stream that has not begun is looked for this often. */
  private static final long SHORTEST_LIFE = 4 * Nanos.SECOND;

  private final Engine engine;
  private final String url;
  private final String swarmId;
  private Runnable onMoved;
  private final List<Consumer<@Nullable LoadException>> waiting = new ArrayList<>(0);
  private @Nullable Locator locator;
  private @Nullable Location location;
  private @Nullable LoadException failure;

  /** Those of the latest identity, which lags the site's answer until the manifest is read anew. */
  private @Nullable StreamSwarmIdBuilder namesInUse;

  private long staleAt = Nanos.LONG_AGO;

  /**
   * Nothing is asked until {@link #locate}.
   *
   * @param locator null if the URL is a manifest's
   * @param onMoved runs when the site has given the video another manifest or other swarms
   */
  public StreamSite(
      Engine engine,
      String url,
      @Nullable String swarmId,
      @Nullable Locator locator,
      Runnable onMoved) {
    this.engine = engine;
    this.url = url;
    this.swarmId = swarmId == null ? Urls.withoutUserAndQuery(url) : swarmId;
    this.locator = locator;
    this.onMoved = onMoved;
  }

  /** Makes sure that the site's answer is recent, and then passes on its failure, or null. */
  public void locate(Consumer<@Nullable LoadException> then) {
    Locator asked = locator;
    if (asked == null || engine.loop().nanoTime() < staleAt) {
      then.accept(failure);
      return;
    }
    waiting.add(then);
    if (waiting.size() == 1) {
      asked.locate(this::onFound, this::onFailure);
    }
  }

  /** Lets go of the session, whose manifests would stay in memory for as long as a venue does. */
  public void detach() {
    onMoved = () -> {};
  }

  /** Has the next {@link #locate} ask soon, as when the manifest has gone from its place. */
  public void doubt() {
    if (failure == null && obstacle() == null) {
      staleAt = Math.min(staleAt, engine.loop().nanoTime() + SHORTEST_LIFE);
    }
  }

  /** The site's last answer; null for the URL of a manifest. */
  public @Nullable Location location() {
    return location;
  }

  /** What names the stream to its operator: the swarm id that was given, or else the bare URL. */
  public String swarmId() {
    return swarmId;
  }

  public String manifestUrl() {
    return location == null ? url : location.manifestUrl();
  }

  /** Why nobody could be found for this stream, if the site is the reason. */
  public @Nullable LoadException obstacle() {
    Location known = location;
    LoadException obstacle = known == null ? null : known.obstacle();
    boolean ownTrackers =
        known != null
            && trackersFor(known, engine.settings()).stream().anyMatch(t -> !Venue.isPeerTube(t));
    return obstacle != null && obstacle.code() == LoadException.Code.REFUSED && ownTrackers
        ? null
        : obstacle;
  }

  /** Why no peers are looked for where the stream's other viewers are, if so. */
  public @Nullable String whyNotShared() {
    LoadException obstacle = obstacle();
    if (obstacle != null) {
      return obstacle.getMessage();
    }
    LoaderSettings settings = engine.settings();
    boolean unheard =
        locator == null
            && Urls.isHttp(url)
            && settings.trackerAnnounce().stream().anyMatch(Venue::isPeerTube)
            && settings.streamSwarmIdBuilder().isEmpty()
            && !speaksAsOnePeerTube(settings);
    return unheard
        ? Redaction.url(url)
            + " is not announced to PeerTube's tracker, which would block this address for a swarm"
            + " that it does not know"
        : null;
  }

  /** No PeerTube has the usual names of 2.3, and none speaks two dialects. */
  private static boolean speaksAsOnePeerTube(LoaderSettings settings) {
    return settings.dialects().size() == 1 && !settings.dialects().contains(Dialect.V2_3);
  }

  /** The identity with the site's names, or else with those of the settings' rule. */
  public StreamIdentity named(StreamIdentity usual) {
    namesInUse = location == null ? null : location.names();
    return named(usual, location, engine.settings());
  }

  /** The same for whoever has no node. */
  public static StreamIdentity named(
      StreamIdentity usual, @Nullable Location location, LoaderSettings settings) {
    if (location != null) {
      return usual.namedBy(location.dialect(), location.names());
    }
    return settings
        .streamSwarmIdBuilder()
        .map(rule -> usual.namedBy(Dialect.V2_3, rule))
        .orElse(usual);
  }

  public Venue venueOf(RenditionId rendition) {
    return new RenditionVenue(rendition, namesInUse);
  }

  /**
   * The user's trackers, or else the site's. Another instance's tracker would not know the video,
   * so the site's own takes its place.
   */
  private static List<URI> trackersFor(Location location, LoaderSettings settings) {
    List<URI> given = settings.trackerAnnounce();
    boolean unset = given.equals(LoaderSettings.builder().build().trackerAnnounce());
    Set<URI> trackers = new LinkedHashSet<>();
    for (URI tracker : given) {
      URI used = unset || Venue.isPeerTube(tracker) ? location.tracker() : tracker;
      if (used != null) {
        trackers.add(used);
      }
    }
    return List.copyOf(trackers);
  }

  private void onFound(@Nullable Location found) {
    Location before = location;
    failure = null;
    if (found == null) {
      // A site that has answered before is only out of order now.
      locator = before == null ? null : locator;
      answer(ANSWER_LIFE, false);
      return;
    }
    location = found;
    LoadException obstacle = found.obstacle();
    boolean early = obstacle != null && obstacle.code() == LoadException.Code.UNAVAILABLE;
    answer(
        early ? SHORTEST_LIFE : ANSWER_LIFE,
        before != null
            && !(before.manifestUrl().equals(found.manifestUrl())
                && before.names().equals(found.names())));
  }

  private void onFailure(LoadException cause) {
    boolean gone = cause.code() == LoadException.Code.REFUSED;
    boolean ofVideo = gone || cause.code() == LoadException.Code.UNAVAILABLE;
    // The files may well be served while the site's API is down.
    failure = ofVideo || location == null ? cause : failure;
    answer(gone || failure == null ? ANSWER_LIFE : SHORTEST_LIFE, false);
  }

  private void answer(long life, boolean moved) {
    staleAt = engine.loop().nanoTime() + life;
    List<Consumer<@Nullable LoadException>> answered = List.copyOf(waiting);
    waiting.clear();
    if (moved) {
      onMoved.run();
    }
    answered.forEach(then -> then.accept(failure));
  }

  private final class RenditionVenue implements Venue {
    private final Set<Dialect> named = EnumSet.noneOf(Dialect.class);
    private final @Nullable StreamSwarmIdBuilder names;
    private final boolean ours;

    RenditionVenue(RenditionId rendition, @Nullable StreamSwarmIdBuilder names) {
      this.names = names;
      ours = StreamIdentity.isAmongOurselves(rendition);
      for (Dialect dialect : Dialect.values()) {
        rendition.streamSwarmId(dialect).ifPresent(id -> named.add(dialect));
      }
    }

    @Override
    public String swarmId() {
      return swarmId;
    }

    @Override
    public List<URI> trackers(LoaderSettings settings) {
      return location == null ? settings.trackerAnnounce() : trackersFor(location, settings);
    }

    /** A rendition has a name in one dialect alone only if its site gave that name. */
    @Override
    public Set<Dialect> dialects(LoaderSettings settings) {
      return named.size() == 1 ? named : settings.dialects();
    }

    @Override
    public Optional<String> hashList(LoaderSettings settings) {
      return location == null || settings.hashList().isPresent()
          ? settings.hashList()
          : Optional.ofNullable(location.hashList());
    }

    @Override
    public @Nullable String hashListNamedBy() {
      return engine.settings().hashList().isPresent() ? null : url;
    }

    @Override
    public boolean isListed() {
      Location known = location;
      if (known != null) {
        return failure == null && known.obstacle() == null && known.names().equals(names);
      }
      return named.size() == 1 || (!ours && speaksAsOnePeerTube(engine.settings()));
    }

    @Override
    public boolean confirmListing() {
      if (waiting.isEmpty()) {
        locate(ignored -> {});
      }
      return waiting.isEmpty();
    }
  }
}
