package dev.segswarm.cli;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Units;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.player.offline.Title;
import dev.segswarm.transport.Dialect;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of every command that joins swarms. */
final class SwarmOptions {
  /** Carries the config file's loader settings, which every other option overrides. */
  static final String FROM_CONFIG = "--setting-from-config";

  private static final long DEFAULT_CACHE_BYTES = 256_000_000;

  /** The command, which decides some defaults. */
  enum Role {
    PROXY,
    SEED,
    STORE
  }

  @Option(
      names = "--tracker",
      paramLabel = "URL",
      converter = TrackerUrl.class,
      description = "A ws:// or wss:// tracker. Repeats. Default: PeerTube's, or two public ones.")
  private List<String> trackers = new ArrayList<>();

  @Option(
      names = "--swarm-id",
      paramLabel = "ID",
      description = "The stream's name among peers. Default: its URL without the query.")
  private @Nullable String swarmId;

  @Option(
      names = "--stream-swarm-id",
      paramLabel = "TEMPLATE",
      converter = Template.class,
      description = "The site's own rule, such as 'tv-{swarmId}-{streamType}-{height|audio}'.")
  private @Nullable StreamSwarmIdBuilder streamSwarmId;

  @Option(
      names = "--protocol",
      paramLabel = "LIST",
      converter = DialectList.class,
      description = "Dialects to speak, of 0.6,2.2,2.3. Default: all for seed, else 2.3.")
  private List<String> protocols = new ArrayList<>();

  @Option(
      names = {"-H", "--header"},
      paramLabel = "'NAME: VALUE'",
      converter = Header.Converter.class,
      description =
          "Send this to the origin. Repeats. Credentials go only to hosts" + " that you named.")
  private List<Header> headers = new ArrayList<>();

  @Option(names = "--no-p2p", description = "Contact no tracker, STUN server or peer.")
  private boolean noP2p;

  @Option(names = "--consume-only", description = "Take from peers, and offer nothing.")
  private boolean consumeOnly;

  @Option(names = "--p2p-only", description = "Fetch no segment from the origin.")
  private boolean p2pOnly;

  @Option(
      names = "--upload-limit",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description = "The most sent to all peers together, such as 800kbit.")
  private @Nullable Long uploadLimit;

  @Option(
      names = "--max-upload-peers",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "The most peers served at one moment.")
  private @Nullable Integer maxUploadPeers;

  @Option(
      names = "--max-peers",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "The most peers of a viewer in one rendition. Default: 16.")
  private @Nullable Integer maxPeers;

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "The most open and pending peer connections. Default: 500.")
  private @Nullable Integer maxConnections;

  @Option(
      names = "--cache-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "The most kept in memory. Default: 256MB.")
  private @Nullable Long cacheSize;

  @Mixin private StoreOptions store = new StoreOptions();

  @Option(
      names = "--hashes",
      paramLabel = "URL",
      converter = WebUrl.class,
      description = "A SHA-256 list that segments from peers must match.")
  private @Nullable String hashes;

  @Option(
      names = "--signing-key",
      paramLabel = "FILE",
      converter = KeyFiles.Private.class,
      description = "Sign what comes from the origin with this private key.")
  private @Nullable PrivateKey signingKey;

  @Option(
      names = "--trusted-key",
      paramLabel = "FILE",
      converter = KeyFiles.Public.class,
      description = "Take from peers only what this public key's owner signed.")
  private @Nullable PublicKey trustedKey;

  @Option(
      names = "--allow-private",
      description = "Let a manifest from a public host name private addresses.")
  private boolean allowPrivate;

  @Option(
      names = "--scheduler",
      paramLabel = "KIND",
      description = "deadline, the default, or priority.")
  private @Nullable Scheduling scheduler;

  @Mixin private OperatorOptions operator = new OperatorOptions();
  @Mixin private RtcOptions rtc = new RtcOptions();

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      converter = Assignment.class,
      description = "Any loader setting, such as retryAttempts=6. Repeats.")
  private List<String> assignments = new ArrayList<>();

  @Option(names = FROM_CONFIG, hidden = true)
  private List<String> fromConfig = new ArrayList<>();

  private final Set<String> trusted = ConcurrentHashMap.newKeySet();

  Optional<String> swarmId() {
    return Optional.ofNullable(swarmId);
  }

  /**
   * The settings that these options ask for. They may hold an open store, which their node closes.
   *
   * @param named the URLs and hosts that the user gave, which may be told credentials
   */
  LoaderSettings settings(Role role, List<String> named) {
    LoaderSettings settings = plainSettings(role);
    if (settings.cachedSegmentsBytes() > Runtime.getRuntime().maxMemory() / 10 * 9) {
      throw new IllegalArgumentException(
          "--cache-size does not fit in Java's heap of "
              + Units.showSize(Runtime.getRuntime().maxMemory())
              + "; use --store, or raise the heap with JAVA_OPTS=-Xmx...");
    }
    // Someone who watches offline does not expect to be announced to public trackers.
    boolean publicTrackers =
        settings.trackerAnnounce().equals(LoaderSettings.builder().build().trackerAnnounce());
    if (role == Role.PROXY && publicTrackers && StoreOptions.areAllOffline(named)) {
      settings = settings.toBuilder().useP2P(false).p2pOnly(false).build();
    }
    try {
      trust(named);
      trust(store.titles(named).stream().map(Title::url).toList());
      trust(settings.hashList().stream().toList());
      if (!headers.isEmpty()) {
        settings = settings.toBuilder().httpRequestSetup(Header.setup(headers, trusted)).build();
      }
      return role == Role.STORE ? settings : store.open(settings, named);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The settings without the store and the headers. Making them opens nothing. */
  LoaderSettings plainSettings(Role role) {
    if (swarmId != null && swarmId.isBlank()) {
      throw new IllegalArgumentException("--swarm-id must not be empty");
    }
    long cacheBytes = Math.min(DEFAULT_CACHE_BYTES, Runtime.getRuntime().maxMemory() / 3);
    SettingsBuilder<LoaderSettings> defaults =
        LoaderSettings.builder().cachedSegmentsBytes(cacheBytes).httpUseRanges(true);
    if (role == Role.SEED) {
      defaults.cachedSegmentExpiration(SettingTable.NEVER).dialects(EnumSet.allOf(Dialect.class));
    }
    return apply(withFlags(apply(defaults.build(), fromConfig)), assignments);
  }

  /** Lets these hosts, and those of these URLs, have the headers that are credentials. */
  void trust(List<String> named) {
    // Each request is compared with all of them, and a catalogue has thousands of URLs on one host.
    named.forEach(each -> trusted.add(each.replaceFirst("(?s)(://[^/?#]*).*", "$1/")));
  }

  StoreOptions store() {
    return store;
  }

  private LoaderSettings withFlags(LoaderSettings base) {
    if (noP2p && p2pOnly) {
      throw new IllegalArgumentException("--no-p2p and --p2p-only together leave no source");
    }
    SettingsBuilder<LoaderSettings> settings =
        base.toBuilder()
            .useP2P(base.useP2P() && !noP2p)
            .consumeOnly(base.consumeOnly() || consumeOnly)
            .p2pOnly(base.p2pOnly() || p2pOnly)
            .allowPrivateAddresses(base.allowPrivateAddresses() || allowPrivate)
            .rtcConfig(rtc.config(operator.hasTracker()));
    operator.applyTo(settings);
    if (!trackers.isEmpty()) {
      settings.trackerAnnounce(trackers);
    }
    if (!protocols.isEmpty()) {
      settings.dialects(SettingTable.dialects(String.join(",", protocols)));
    }
    ifGiven(streamSwarmId, settings::streamSwarmIdBuilder);
    ifGiven(uploadLimit, settings::uploadLimit);
    ifGiven(maxUploadPeers, settings::maxUploadPeers);
    ifGiven(maxPeers, settings::maxPeers);
    ifGiven(maxConnections, settings::maxConnections);
    ifGiven(cacheSize, settings::cachedSegmentsBytes);
    ifGiven(hashes, settings::hashList);
    ifGiven(signingKey, settings::signingKey);
    ifGiven(trustedKey, settings::trustedKey);
    ifGiven(scheduler, settings::scheduling);
    return settings.build();
  }

  private static LoaderSettings apply(LoaderSettings base, List<String> assignments) {
    LoaderSettings settings = base;
    for (String assignment : assignments) {
      settings = SettingTable.apply(settings, assignment);
    }
    return settings;
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }

  static String webUrl(String url) {
    try {
      HttpUrls.parse(url);
      return url;
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  /** Checks a value as it is read, so that an error can name the config file's line. */
  static String checked(String value, Runnable check) {
    try {
      check.run();
      return value;
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  static final class WebUrl implements ITypeConverter<String> {
    @Override
    public String convert(String url) {
      return webUrl(url);
    }
  }

  static final class TrackerUrl implements ITypeConverter<String> {
    @Override
    public String convert(String url) {
      return checked(url, () -> LoaderSettings.builder().trackerAnnounce(List.of(url)));
    }
  }

  static final class Template implements ITypeConverter<StreamSwarmIdBuilder> {
    @Override
    public StreamSwarmIdBuilder convert(String template) {
      return StreamSwarmIdBuilder.template(
          checked(template, () -> StreamSwarmIdBuilder.template(template)));
    }
  }

  static final class DialectList implements ITypeConverter<String> {
    @Override
    public String convert(String list) {
      return checked(list, () -> LoaderSettings.builder().dialects(SettingTable.dialects(list)));
    }
  }

  static final class Assignment implements ITypeConverter<String> {
    @Override
    public String convert(String assignment) {
      return checked(assignment, () -> SettingTable.check(assignment));
    }
  }
}
