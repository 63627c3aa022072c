package dev.segswarm.player.offline;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.core.LoaderSettings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What to store, and how. Immutable. */
public final class StoreRequest {
  final String url;
  final LoaderSettings settings;
  final @Nullable String swarmId;
  final Map<String, String> metadata;
  final int maxHeight;
  final String language;
  final @Nullable Function<List<TitleTrack>, ? extends Collection<TitleTrack>> chooser;
  final @Nullable LongFunction<? extends CompletionStage<Boolean>> sizeCheck;
  final boolean keepKeys;
  final Consumer<Progress> listener;

  private StoreRequest(Builder builder) {
    url = builder.url;
    settings = builder.settings;
    swarmId = builder.swarmId;
    metadata = Collections.unmodifiableMap(new LinkedHashMap<>(builder.metadata));
    maxHeight = builder.maxHeight;
    language = builder.language;
    chooser = builder.chooser;
    sizeCheck = builder.sizeCheck;
    keepKeys = builder.keepKeys;
    listener = builder.listener;
  }

  private StoreRequest(StoreRequest original) {
    url = original.url;
    settings = original.settings;
    swarmId = original.swarmId;
    metadata = original.metadata;
    maxHeight = original.maxHeight;
    language = original.language;
    chooser = original.chooser == null ? null : once(original.chooser);
    LongFunction<? extends CompletionStage<Boolean>> check = original.sizeCheck;
    sizeCheck = check == null ? null : once((Long bytes) -> check.apply(bytes))::apply;
    keepKeys = original.keepKeys;
    listener = original.listener;
  }

  /** A copy for one download, which keeps the application's answers for when it is resumed. */
  StoreRequest askingOnce() {
    return new StoreRequest(this);
  }

  private static <Q, A> Function<Q, A> once(Function<Q, A> question) {
    List<A> answer = new ArrayList<>(1);
    return asked -> {
      if (answer.isEmpty()) {
        answer.add(question.apply(asked));
      }
      return answer.get(0);
    };
  }

  /** Starts from the http or https URL of an on-demand HLS, DASH or Smooth Streaming manifest. */
  public static Builder builder(String url) {
    HttpUrls.parse(url);
    return new Builder(url.strip());
  }

  /** Starts from a title's URL, swarm id, tracks, keys and metadata, to check and repair it. */
  public static Builder builder(Title title) {
    Builder builder = builder(title.url()).keepKeys(title.record.keepsKeys());
    builder.swarmId = title.record.swarmId();
    builder.metadata.putAll(title.metadata());
    Set<String> ids = title.tracks().stream().map(TitleTrack::id).collect(Collectors.toSet());
    return builder.tracks(all -> all.stream().filter(track -> ids.contains(track.id())).toList());
  }

  /**
   * Collects a request. By default it takes the best video of at most 480 lines, or else the
   * smallest; the manifest's main audio; and all subtitles.
   */
  public static final class Builder {
    private final String url;
    private final Map<String, String> metadata = new LinkedHashMap<>();
    private LoaderSettings settings = LoaderSettings.builder().build();
    private @Nullable String swarmId;
    private int maxHeight = 480;
    private String language = "";
    private @Nullable Function<List<TitleTrack>, ? extends Collection<TitleTrack>> chooser;
    private @Nullable LongFunction<? extends CompletionStage<Boolean>> sizeCheck;
    private boolean keepKeys;
    private Consumer<Progress> listener = progress -> {};

    private Builder(String url) {
      this.url = url;
    }

    /** Trackers, headers, checks and the like. Their cache and storage are not used. */
    public Builder settings(LoaderSettings settings) {
      this.settings = Objects.requireNonNull(settings, "settings");
      return this;
    }

    /** The stream's name among peers, in place of its URL. */
    public Builder swarmId(String swarmId) {
      this.swarmId = Objects.requireNonNull(swarmId, "swarmId");
      return this;
    }

    /** Adds an entry of the application's own, which {@link Title#metadata} gives back. */
    public Builder metadata(String name, String value) {
      metadata.put(Objects.requireNonNull(name, "name"), Objects.requireNonNull(value, "value"));
      return this;
    }

    /** Takes the best video of at most so many lines, in place of any earlier {@link #tracks}. */
    public Builder maxHeight(int lines) {
      if (lines < 1) {
        throw new IllegalArgumentException("maxHeight must be 1 or more, not " + lines);
      }
      maxHeight = lines;
      chooser = null;
      return this;
    }

    /** Prefers audio in a language such as "de", in place of any earlier {@link #tracks}. */
    public Builder language(String language) {
      this.language = language.strip();
      chooser = null;
      return this;
    }

    /** Takes every track. */
    public Builder allTracks() {
      return tracks(all -> all);
    }

    /** Lets the application pick from all tracks, before any segment is fetched. */
    public Builder tracks(Function<List<TitleTrack>, ? extends Collection<TitleTrack>> chooser) {
      this.chooser = Objects.requireNonNull(chooser, "chooser");
      return this;
    }

    /**
     * Lets the application accept or refuse the estimate of the bytes that are still to be fetched.
     * By default, more than 75% of the disk's free space is refused.
     */
    public Builder sizeCheck(LongPredicate accepts) {
      Objects.requireNonNull(accepts, "accepts");
      return sizeCheckAsync(bytes -> CompletableFuture.completedFuture(accepts.test(bytes)));
    }

    /**
     * As {@link #sizeCheck}, with an answer that may come later, as from the user. No segment is
     * fetched before it, and the download can be paused or cancelled meanwhile.
     */
    public Builder sizeCheckAsync(LongFunction<? extends CompletionStage<Boolean>> accepts) {
      this.sizeCheck = Objects.requireNonNull(accepts, "accepts");
      return this;
    }

    /** Stores the AES-128 keys of HLS too. Without them, playing asks the origin for each key. */
    public Builder keepKeys(boolean enabled) {
      keepKeys = enabled;
      return this;
    }

    /** Hears the progress a few times a second, and once more when all segments are stored. */
    public Builder onProgress(Consumer<Progress> listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** The request. */
    public StoreRequest build() {
      return new StoreRequest(this);
    }
  }
}
