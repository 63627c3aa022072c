package dev.segswarm.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class BuildersTest {
  private static final Set<String> ABOVE_ZERO =
      Set.of(
          "cachedSegmentExpiration",
          "p2pOnlyTimeout",
          "maxManifestMemory",
          "simultaneousHttpDownloads",
          "httpDownloadProbabilityInterval",
          "maxSegmentBytes",
          "simultaneousP2PDownloads",
          "p2pSegmentDownloadTimeout",
          "webRtcMaxMessageSize",
          "segmentDuration",
          "lookAhead",
          "maxPeers",
          "maxSeederRequests",
          "maxConnections",
          "uploadLimit",
          "maxUploadPeers");

  private final SettingsBuilder<LoaderSettings> builder = LoaderSettings.builder();

  /** By reflection, so that a new setting cannot go without its check. */
  @Test
  void everySettingRefusesNullAndNegativeValuesByName() throws Throwable {
    List<Method> setters =
        Stream.of(SettingsBuilder.class.getMethods())
            .filter(method -> method.getReturnType() == SettingsBuilder.class)
            .toList();
    assertThat(setters).extracting(Method::getName).containsAll(ABOVE_ZERO);
    for (Method setter : setters) {
      String name = setter.getName();
      Class<?> type = setter.getParameterTypes()[0];
      if (!type.isPrimitive()) {
        assertThatThrownBy(set(setter, null), name)
            .isInstanceOf(NullPointerException.class)
            .hasMessage(name);
      }
      if (type == Duration.class || (type.isPrimitive() && type != boolean.class)) {
        refused(name, set(setter, type == Duration.class ? Duration.ofNanos(-1) : -1));
        ThrowingCallable zero = set(setter, type == Duration.class ? Duration.ZERO : 0);
        if (ABOVE_ZERO.contains(name)) {
          refused(name, zero);
        } else {
          zero.call();
        }
      }
    }
  }

  @Test
  void valuesOutOfRangeOrOfTheWrongKindAreRefusedByName() throws Exception {
    refused("httpDownloadProbability", () -> builder.httpDownloadProbability(1.01));
    refused("httpDownloadProbability", () -> builder.httpDownloadProbability(Double.NaN));
    refused("peerRequestsPerAnnounce", () -> builder.peerRequestsPerAnnounce(11));
    refused("webRtcMaxMessageSize", () -> builder.webRtcMaxMessageSize(262_145));
    refused("segmentDuration", () -> builder.segmentDuration(Duration.ofMinutes(61)));
    refused("dialects", () -> builder.dialects(Set.of()));
    refused("hashList", () -> builder.hashList("SHA256SUMS"));
    KeyPair other = KeyPairGenerator.getInstance("Ed448").generateKeyPair();
    refused("signingKey", () -> builder.signingKey(other.getPrivate()));
    refused("trustedKey", () -> builder.trustedKey(other.getPublic()));
    refused("p2pOnly", () -> builder.p2pOnly(true).useP2P(false).build());
  }

  @Test
  void aLimitOnBytesLiftsTheCountUnlessThatIsSetToo() {
    LoaderSettings bytes = builder.cachedSegmentsBytes(1000).build();

    assertThat(bytes.cachedSegmentsCount()).isEqualTo(Integer.MAX_VALUE);
    assertThat(bytes.toBuilder().cachedSegmentsCount(30).build().cachedSegmentsCount())
        .isEqualTo(30);
    LoaderSettings count = LoaderSettings.builder().cachedSegmentsCount(30).build();
    assertThat(count.toBuilder().cachedSegmentsBytes(1000).build().cachedSegmentsCount())
        .isEqualTo(30);
  }

  @Test
  void builtSettingsDoNotChangeWithTheirBuilder() {
    LoaderSettings first = builder.maxPeers(3).build();
    builder.maxPeers(4);
    first.toBuilder().maxPeers(5);

    assertThat(first.maxPeers()).isEqualTo(3);
    assertThat(LoaderSettings.builder().build().maxPeers()).isEqualTo(16);
  }

  @Test
  void badTrackerIsNamedWithoutItsSecrets() {
    for (String url : List.of("https://me:secret@t.test/?key=secret", "ws://t .test?secret", "")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> builder.trackerAnnounce(List.of(url)))
          .withMessageStartingWith("trackerAnnounce")
          .withMessageNotContaining("secret");
    }
  }

  @Test
  void segmentsRangesAndRetryPoliciesRefuseByName() {
    refused("id", () -> Segment.of(" ", "u"));
    refused("url", () -> Segment.of("a", ""));
    refused("priority", () -> Segment.builder("a", "u").priority(-1));
    refused("sequence", () -> Segment.builder("a", "u").sequence(-1));
    refused("sequence", () -> Segment.builder("a", "u").sequence(1L << 53));
    refused("byte range", () -> ByteRange.ofLength(5, 0));
    refused("byte range", () -> ByteRange.from(-1));
    refused("attempts", () -> RetryPolicy.defaults().withAttempts(0));
    refused("backoff", () -> RetryPolicy.defaults().withBackoff(Duration.ZERO));
    refused("firstByteTimeout", () -> RetryPolicy.defaults().withFirstByteTimeout(Duration.ZERO));
    refused("idleTimeout", () -> RetryPolicy.defaults().withIdleTimeout(Duration.ZERO));
  }

  @Test
  void runningNodeRefusesByNameAndKeepsItsSettings() {
    try (SwarmNode node = SwarmNode.builder().useP2P(false).uploadLimit(800).build()) {
      refused("uploadLimit", () -> node.setUploadLimit(0));
      refused("maxUploadPeers", () -> node.setMaxUploadPeers(0));
      refused("p2pOnly", () -> node.setP2pOnly(true));
      assertThatIllegalStateException()
          .isThrownBy(() -> node.loader().maxPeers(3))
          .withMessageStartingWith("maxPeers is a setting of the whole node");

      LoaderSettings settings = node.loader().simultaneousHttpDownloads(7).build().getSettings();
      assertThat(settings.uploadLimit()).isEqualTo(800);
      assertThat(settings.simultaneousHttpDownloads()).isEqualTo(7);
      assertThat(node.settings().simultaneousHttpDownloads()).isEqualTo(2);
    }
  }

  @Test
  void queueWithTwoSegmentsOfOneSequenceIsRefused() {
    List<Segment> queue =
        Stream.of("a", "b").map(id -> Segment.builder(id, "u").sequence(1).build()).toList();
    try (HybridLoader loader = LoaderFixture.alone().build()) {
      refused("same sequence", () -> loader.load(queue, "swarm"));
      refused("swarm id", () -> loader.load(List.of(), ""));
    }
  }

  private ThrowingCallable set(Method setter, Object value) {
    return () -> {
      try {
        setter.invoke(builder, value);
      } catch (InvocationTargetException e) {
        throw e.getCause();
      }
    };
  }

  private static void refused(String name, ThrowingCallable call) {
    assertThatIllegalArgumentException().as(name).isThrownBy(call).withMessageContaining(name);
  }
}
