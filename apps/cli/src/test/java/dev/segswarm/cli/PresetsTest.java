package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.SettingsBuilder;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.ParseResult;

/** From flags, the environment and the config file to a loader's settings. Nothing is started. */
class PresetsTest {
  private static final String URL = "https://o.test/a.m3u8";

  @TempDir Path folder;

  @Test
  void flagBeatsEnvironmentBeatsFile() throws IOException {
    String file =
        config("max-peers = 1\nmax-connections = 1\nmax-upload-peers = 1\ntracker = ws://file");
    Map<String, String> environment =
        Map.of(
            "SEGSWARM_CONFIG", file,
            "SEGSWARM_MAX_PEERS", "2",
            "SEGSWARM_MAX_CONNECTIONS", "2",
            "SEGSWARM_TRACKER", "ws://one ws://two",
            "SEGSWARM_CONSUME_ONLY", "yes",
            "SEGSWARM_NO_P2P", "0");

    LoaderSettings settings = settings(environment, "--max-peers", "3");

    assertThat(List.of(settings.maxPeers(), settings.maxConnections(), settings.maxUploadPeers()))
        .containsExactly(3, 2, 1);
    assertThat(settings.trackerAnnounce()).map(URI::getHost).containsExactly("one", "two");
    assertThat(settings.consumeOnly()).isTrue();
    assertThat(settings.useP2P()).isTrue();
  }

  @Test
  void flagBeatsTheSettingThatAFileGivesUnderItsOtherName() throws IOException {
    String file = config("cachedSegmentsBytes = 1MB\nretryAttempts = 2\nretry_backoff = 2s");

    LoaderSettings settings =
        settings(Map.of(), "--config", file, "--cache-size", "2MB", "--set", "retryAttempts=9");

    assertThat(settings.cachedSegmentsBytes()).isEqualTo(2_000_000);
    assertThat(settings.retryPolicy().attempts()).isEqualTo(9);
    assertThat(settings.retryPolicy().backoff()).isEqualTo(Duration.ofSeconds(2));
  }

  @Test
  void typedSettingBeatsItsFlagFromAFile() throws IOException {
    String file = config("max-peers = 1\nset = retryAttempts=2\nconsume-only");

    LoaderSettings settings =
        settings(Map.of(), "--config", file, "--set", "maxPeers=5", "--consume-only=false");

    assertThat(settings.maxPeers()).isEqualTo(5);
    assertThat(settings.retryPolicy().attempts()).isEqualTo(2);
    assertThat(settings.consumeOnly()).isFalse();
  }

  @Test
  void everyPlainSettingOfTheLoaderCanBeGivenInAFile() throws Exception {
    Set<String> inCodeOrByFlags =
        Set.of(
            "segmentsStorage",
            "httpClient",
            "httpRequestSetup",
            "originLoader",
            "segmentUrlBuilder",
            "segmentValidator",
            "retryPolicy",
            "manifestRetryPolicy",
            "keyRetryPolicy",
            "segmentRetryPolicy",
            "rtcConfig",
            "operatorTracker",
            "streamName",
            "trackerToken",
            "trackerHeaders",
            "group",
            "groupOnly",
            "signingKey",
            "trustedKey");
    Set<String> fromTheManifest = Set.of("live", "segmentDuration", "bitrate");
    LoaderSettings defaults = settings(Map.of());
    for (Method setter : SettingsBuilder.class.getMethods()) {
      String name = setter.getName();
      if (setter.getReturnType() == SettingsBuilder.class
          && !inCodeOrByFlags.contains(name)
          && !fromTheManifest.contains(name)) {
        Method getter = LoaderSettings.class.getMethod(name);
        Object usual = getter.invoke(defaults);
        String other =
            switch (name) {
              case "scheduling" -> "priority";
              case "streamSwarmIdBuilder" -> "tv-{swarmId}-{height}";
              case "keepBehind" -> "7s";
              case "hashList" -> URL;
              case "trackerAnnounce" -> "ws://a, ws://b";
              case "dialects" -> "0.6";
              case "httpDownloadProbability" -> "0.7";
              case "webRtcMaxMessageSize" -> "7kB";
              default ->
                  usual instanceof Boolean set ? "" + !set : usual instanceof Duration ? "7s" : "7";
            };
        LoaderSettings changed = settings(Map.of(), "--config", config(name + " = " + other));
        assertThat(getter.invoke(changed)).as(name).isNotEqualTo(usual);
      }
    }
  }

  @Test
  void aKindOfRequestStartsFromTheGeneralRetryPolicy() throws IOException {
    LoaderSettings set =
        settings(Map.of(), "--set", "retryBackoff=7s", "--set", "keyRetryAttempts=9");

    assertThat(set.retryPolicy(RequestKind.KEY).attempts()).isEqualTo(9);
    assertThat(set.retryPolicy(RequestKind.KEY).backoff()).hasSeconds(7);
    assertThat(set.retryPolicy(RequestKind.MANIFEST).attempts()).isEqualTo(4);
  }

  @Test
  void theManualNamesEverySetting() throws IOException {
    assertThat(Files.readString(Path.of(System.getProperty("segswarm.root"), "docs/settings.md")))
        .contains(SettingTable.names().stream().map(name -> "`" + name + "`").toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void fileReadsTheSameHoweverItWasSaved(Charset charset) throws IOException {
    String text =
        "# notes\n\n  swarm-id = \"caf\u00e9 #1\"  # ours\n\t\nMax_Peers: 4\u00a0\n--no-p2p";
    for (String mark : List.of("", "\ufeff")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        Path file =
            Files.writeString(folder.resolve("saved"), mark + text.replace("\n", end), charset);
        ParseResult parsed = parse(Map.of(), "proxy", "--config", file.toString());

        assertThat(parsed.matchedOptionValue("--swarm-id", "")).isEqualTo("caf\u00e9 #1");
        assertThat(parsed.matchedOptionValue("--max-peers", 0)).isEqualTo(4);
        assertThat(parsed.hasMatchedOption("--no-p2p")).isTrue();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          traker = ws://hush       | unknown key 'traker'; did you mean 'tracker'?
          retryAtempts = 2         | did you mean 'retryAttempts'?
          port = 81                | port is set twice
          cache-size = lots        | 'lots' is not a size
          max-peers = many         | many
          max-peers = 0            | --max-peers: '0' is not a whole number of 1 or more
          retryBackoff = 5         | retryBackoff: '5' is not a time with a unit
          no-p2p = maybe           | 'maybe' is not true or false
          swarm-id =               | swarm-id has no value
          swarm-id                 | swarm-id has no value
          store =  # later         | store has no value, only a comment
          store=;later             | store has no value, only a comment
          no-p2p = #yes            | no-p2p has no value
          store = '/hush           | must end with the quote
          store = `/hush`          | use straight quotes
          store == /hush           | one equals sign
          store = none             | does not look like a path
          store = /hush;           | does not look like a path
          store = /hush // films   | does not look like a path
          store = file:///hush     | does not look like a path
          store = $HUSH/films      | a variable that is not set
          header = X-Key: ${hush}  | a variable that is not set
          store = ~other/films     | another user's home
          host-name = [hush, b]    | without brackets
          host-name = 'hush', 'b'  | a line of its own
          tracker = ws://hush \\    | cannot go on in the next line
          header = hush            | 'Name: value'
          url = o.test/a?k=hush    | http
          config = other.conf      | cannot name another
          Bearer hush              | expected 'name = value'
          swarm-id = caf\u00e9     | save the file as UTF-8
          """)
  void faultInAFileIsNamedWithItsLine(String line, String message) throws IOException {
    Path file = Files.writeString(folder.resolve("bad.conf"), "port = 80\n\n" + line, ISO_8859_1);

    Outcome outcome = Outcome.of("proxy", "--config", file.toString());

    outcome.assertFailed(2, file + ", line 3: ", message);
    assertThat(outcome.err()).doesNotContain("hush");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
    store = $DATA/films ; ours            | --store     | /srv/films
    store = "${DATA}/my films"#ours       | --store     | /srv/my films
    store = %DATA%/films                  | --store     | /srv/films
    store = '$DATA'                       | --store     | $DATA
    store = "none"                        | --store     | none
    swarm-id = a$DATA#1                   | --swarm-id  | a$DATA#1
    swarm-id = $DATA                      | --swarm-id  | /srv
    swarm-id = \u200bshow\u200b           | --swarm-id  | show
    header = Cookie: a=${DATA} ; b=2      | --header    | Cookie: a=/srv ; b=2
    host-name = a.test, b.test c.test     | --host-name | a.test+b.test+c.test
    host-name = [::1]                     | --host-name | [::1]
    tracker = ws://a,ws://b, ws://c/?x=1, | --tracker   | ws://a+ws://b+ws://c/?x=1
    tracker = ws://a/?via=b,ws://c        | --tracker   | ws://a/?via=b,ws://c
    """)
  void aValueIsReadAsItWasMeant(String line, String option, String values) throws IOException {
    ParseResult parsed = parse(Map.of("DATA", "/srv"), "proxy", "--config", config(line));

    assertThat(String.join("+", parsed.matchedOption(option).stringValues())).isEqualTo(values);
  }

  @Test
  void aUrlEndsOnlyWhereTheNextBegins() throws IOException {
    String file = config("url = http://o.test/my film.mpd, http://o.test/b.mpd offline:1f");

    assertThat(parse(Map.of(), "seed", "--config", file).matchedPositional(0).stringValues())
        .containsExactly("http://o.test/my film.mpd", "http://o.test/b.mpd", "offline:1f");
  }

  @Test
  void aTildeStandsForTheHomeFolderWhereNoShellHasExpandedIt() throws IOException {
    Path films =
        Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home")), "films");

    for (ParseResult parsed :
        List.of(
            parse(Map.of(), "proxy", "--config", config("store = ~/films")),
            parse(Map.of("SEGSWARM_STORE", "~/films"), "proxy"),
            parse(Map.of(), "proxy", "--store=~/films"))) {
      assertThat((Object) parsed.matchedOptionValue("--store", folder)).isEqualTo(films);
    }
  }

  @Test
  void theVariablesOfAKubernetesServiceAreNoSettings() throws IOException {
    Map<String, String> pod =
        Map.of("SEGSWARM_PORT", "tcp://192.0.2.1:80", "SEGSWARM_SERVICE_PORT", "80");

    assertThat(
            parse(pod, "tracker", "--config", config("port = 81")).matchedOptionValue("--port", 0))
        .isEqualTo(81);
  }

  @Test
  void faultInTheEnvironmentNamesTheVariable() {
    Outcome.of(Map.of("SEGSWARM_CACHE_SIZE", "lots"), "proxy")
        .assertFailed(2, "SEGSWARM_CACHE_SIZE: ");
    Outcome.of(Map.of("SEGSWARM_CONFIG", "absent"), "proxy")
        .assertFailed(2, "absent: no such file");
    assertThat(Outcome.of(Map.of("SEGSWARM_CONFIG", "absent"), "proxy", "--help").code()).isZero();
  }

  @Test
  void oneFileServesSeveralCommands() throws IOException {
    String file =
        config(
            "url = "
                + URL
                + "\nheight = 720\nport = 81\nconsume-only\nmaxPeers = 3\nstore = "
                + folder);

    assertThat(parse(Map.of(), "store", "--config", file).matchedPositionalValue(0, ""))
        .isEqualTo(URL);
    assertThat(parse(Map.of(), "proxy", URL + "2", "--config", file).matchedPositionalValue(0, ""))
        .isEqualTo(URL + "2");
    assertThat(Outcome.of("list", "--config", file).code()).isZero();
  }

  @Test
  void deletingEverythingHasToBeTyped() throws IOException {
    assertThat(
            parse(Map.of("SEGSWARM_ALL", "1"), "remove", "--store", "x").hasMatchedOption("--all"))
        .isFalse();
    Outcome.of("remove", "--store", "x", "--config", config("all = true"))
        .assertFailed(2, "line 1");
  }

  @Test
  void credentialsGoOnlyToTheHostsThatWereNamed() {
    Map<String, String> environment =
        Map.of("SEGSWARM_HEADER", "Authorization: Bearer a, b\nX-App: demo");
    var setup = settings(environment).httpRequestSetup().orElseThrow();
    List<Map<String, List<String>>> sent = new ArrayList<>();
    for (URI url :
        List.of(URI.create("https://o.test/1.ts"), URI.create("https://ads.test/1.ts"))) {
      HttpRequest.Builder request = HttpRequest.newBuilder(url);
      setup.setUp(request, url, RequestKind.SEGMENT);
      sent.add(request.build().headers().map());
    }

    assertThat(sent.get(0))
        .containsEntry("Authorization", List.of("Bearer a, b"))
        .containsKey("X-App");
    assertThat(sent.get(1)).containsOnlyKeys("X-App");
  }

  private String config(String text) throws IOException {
    return Files.writeString(folder.resolve("segswarm.conf"), text, UTF_8).toString();
  }

  private static ParseResult parse(Map<String, String> environment, String... typed) {
    return Main.commandLine(typed[0])
        .parseArgs(Presets.addTo(typed, typed[0], environment))
        .subcommand();
  }

  private static LoaderSettings settings(Map<String, String> environment, String... flags) {
    String[] typed =
        Stream.concat(Stream.of("proxy", URL), Stream.of(flags)).toArray(String[]::new);
    var swarm =
        (SwarmOptions) parse(environment, typed).commandSpec().mixins().get("swarm").userObject();
    return swarm.settings(SwarmOptions.Role.PROXY, List.of(URL));
  }
}
