package dev.segswarm.manifest.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.manifest.internal.model.Caption;
import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Refresh;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Steering;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.text.SteeringAnswer;
import dev.segswarm.manifest.internal.text.SteeringAnswer.Route;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A playlist of playlists. */
final class MasterPlaylist implements Manifest {
  private record Listed(
      String id,
      TrackType type,
      Traits traits,
      Placement placement,
      @Nullable Resource playlist,
      @Nullable String ownPlaylistUrl,
      List<Caption> captions)
      implements Rendition {
    @Override
    public SegmentList segments(Instant now) {
      return SegmentList.empty();
    }
  }

  private final Source source;
  private final int reading;
  private final List<MasterEntry> entries;
  private final Map<String, List<Caption>> captions;
  private final @Nullable SteeringAnswer steering;
  private final Limits limits;
  private final List<Rendition> renditions;

  MasterPlaylist(
      Source source,
      int reading,
      List<MasterEntry> entries,
      Map<String, List<Caption>> captions,
      @Nullable SteeringAnswer steering,
      Limits limits) {
    this.source = source;
    this.reading = reading;
    this.entries = entries;
    this.captions = captions;
    this.steering = steering;
    this.limits = limits;
    Redundancy redundancy = new Redundancy(source, entries);
    renditions = entries.stream().map(entry -> describe(entry, redundancy)).toList();
  }

  /** How many readings of this playlist came before. */
  int reading() {
    return reading;
  }

  List<MasterEntry> entries() {
    return entries;
  }

  Variables variables() {
    return source.variables;
  }

  @Override
  public ManifestKind kind() {
    return ManifestKind.HLS_MASTER;
  }

  @Override
  public String url() {
    return source.url;
  }

  @Override
  public List<Rendition> renditions() {
    return renditions;
  }

  @Override
  public boolean live() {
    return false;
  }

  @Override
  public @Nullable Duration duration() {
    return null;
  }

  @Override
  public @Nullable Duration startOffset() {
    return source.startOffset;
  }

  @Override
  public Refresh refresh() {
    return Refresh.never(Duration.ZERO);
  }

  @Override
  public List<String> warnings() {
    return source.warnings.list();
  }

  @Override
  public @Nullable Steering steering() {
    return steering == null ? null : steering.steering();
  }

  @Override
  public Manifest steered(byte[] answer) throws ManifestException {
    return steering == null
        ? this
        : new MasterPlaylist(source, reading, entries, captions, steering.next(answer), limits);
  }

  @Override
  public byte[] bytes() {
    return source.text.getBytes(UTF_8);
  }

  @Override
  public byte[] rewrite(UrlMapper mapper) {
    return new Rewriter(source, new SegmentTable(source, 0), mapper).finish();
  }

  @Override
  public Manifest keep(Set<String> renditionIds) throws ManifestException {
    String text = MasterFilter.keep(source.text, entries, renditionIds);
    return new MasterParser(text, ReadContext.of(source.url).withLimits(limits)).parse();
  }

  private Rendition describe(MasterEntry entry, Redundancy redundancy) {
    String backupOf = redundancy.backupOf(entry);
    String codecs = entry.tag().get("CODECS");
    Placement placement;
    if (entry.variant()) {
      placement =
          new Placement.Variant(entry.index(), entry.groups(), redundancy.pathway(entry), backupOf);
    } else {
      placement = new Placement.Alternative(entry.index(), entry.group(), backupOf);
      MasterEntry user = redundancy.userOf(entry);
      if (user != null) {
        codecs = Codecs.ofType(user.tag().get("CODECS"), entry.type());
      }
    }
    Resource playlist = null;
    if (!entry.uri().isEmpty()) {
      List<Route> routes = redundancy.routes(entry);
      List<String> urls =
          steering == null ? routes.stream().map(Route::url).toList() : steering.order(routes);
      playlist = new Resource(urls, null);
    }
    return new Listed(
        entry.id(),
        entry.type(),
        entry.traits(codecs, source.variables),
        placement,
        playlist,
        playlist == null ? null : source.resolve(entry.uri()),
        List.copyOf(captions.getOrDefault(entry.tag().get("CLOSED-CAPTIONS"), List.of())));
  }
}
