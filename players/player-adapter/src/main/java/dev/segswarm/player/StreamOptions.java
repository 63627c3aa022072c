package dev.segswarm.player;

import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.QualityLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How to open a stream: its swarm id, and the tracks to begin with. Immutable. */
public final class StreamOptions {
  final @Nullable String swarmId;
  final @Nullable QualityChooser chooser;
  final QualityLimit limit;
  private final List<String> audioLanguages;
  private final List<String> textLanguages;

  private StreamOptions(Builder builder) {
    swarmId = builder.swarmId;
    chooser = builder.chooser;
    limit = builder.limit;
    audioLanguages = builder.audioLanguages;
    textLanguages = builder.textLanguages;
  }

  /** Starts from the defaults: the manifest's first video, its default audio, and no text. */
  public static Builder builder() {
    return new Builder();
  }

  /** The renditions to begin with, the main one first. */
  List<Rendition> choose(List<Rendition> among, UnaryOperator<Rendition> adapt) {
    List<Rendition> mains = Choice.mains(among);
    Rendition main = mains.isEmpty() ? null : chooseMain(mains);
    if (main == null) {
      return among.stream().limit(1).toList();
    }
    main = adapt.apply(main);
    List<Rendition> chosen = new ArrayList<>(List.of(main));
    if (main.type() == TrackType.VIDEO) {
      List<Rendition> audio = Choice.beside(main, TrackType.AUDIO, among);
      List<Rendition> spoken = inLanguage(audio, audioLanguages);
      addPreferred(spoken.isEmpty() ? audio : spoken, chosen);
    }
    addPreferred(inLanguage(Choice.beside(main, TrackType.TEXT, among), textLanguages), chosen);
    return chosen;
  }

  private @Nullable Rendition chooseMain(List<Rendition> all) {
    boolean sound = all.get(0).type() == TrackType.AUDIO;
    List<Rendition> spoken = sound ? inLanguage(all, audioLanguages) : List.of();
    List<Rendition> mains = spoken.isEmpty() ? all : spoken;
    if (limit.equals(QualityLimit.NONE)) {
      return Choice.preferred(mains);
    }
    return limit.within(mains).stream().max(QualityLimit.ORDER).orElse(null);
  }

  private static void addPreferred(List<Rendition> among, List<Rendition> chosen) {
    Rendition preferred = Choice.preferred(among);
    if (preferred != null) {
      chosen.add(preferred);
    }
  }

  /** Those in the first of the languages that any is in; with its very tag, if there are such. */
  private static List<Rendition> inLanguage(List<Rendition> among, List<String> languages) {
    for (String tag : languages) {
      List<Rendition> near =
          among.stream().filter(r -> Choice.sameLanguage(tag, r.traits().language())).toList();
      List<Rendition> exact =
          near.stream().filter(r -> tag.equalsIgnoreCase(r.traits().language())).toList();
      if (!near.isEmpty()) {
        return exact.isEmpty() ? near : exact;
      }
    }
    return List.of();
  }

  /** Collects the options. */
  public static final class Builder {
    private @Nullable String swarmId;
    private @Nullable QualityChooser chooser;
    private QualityLimit limit = QualityLimit.NONE;
    private List<String> audioLanguages = List.of();
    private List<String> textLanguages = List.of();

    private Builder() {}

    /** Names the swarm, for a stream that viewers reach under different URLs. */
    public Builder swarmId(String swarmId) {
      if (Objects.requireNonNull(swarmId, "swarmId").isBlank()) {
        throw new IllegalArgumentException("swarmId must not be empty");
      }
      this.swarmId = swarmId;
      return this;
    }

    /** Begins with the best video of at most so many lines, or else with the smallest. */
    public Builder maxHeight(int lines) {
      limit = limit.withHeight(lines);
      return this;
    }

    /** Begins with the best video of at most this bitrate, or else with the smallest. */
    public Builder maxBitrate(long bitsPerSecond) {
      limit = limit.withBitrate(bitsPerSecond);
      return this;
    }

    /**
     * Leaves the quality to a chooser, such as {@link QualityChooser#standard}, within {@link
     * #maxHeight} and {@link #maxBitrate}. It also picks the track to begin with.
     */
    public Builder quality(QualityChooser chooser) {
      this.chooser = Objects.requireNonNull(chooser, "chooser");
      return this;
    }

    /** Begins with audio in the first of these languages that the stream has. */
    public Builder audioLanguages(String... tags) {
      audioLanguages = List.of(tags);
      return this;
    }

    /** Begins with subtitles in the first of these languages that the stream has. */
    public Builder textLanguages(String... tags) {
      textLanguages = List.of(tags);
      return this;
    }

    /** The options. */
    public StreamOptions build() {
      return new StreamOptions(this);
    }
  }
}
