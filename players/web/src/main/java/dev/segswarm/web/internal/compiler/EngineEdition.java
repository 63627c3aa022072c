package dev.segswarm.web.internal.compiler;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A build of the engine. A page loads the smallest that reads its streams. Each leaves out methods
 * that a page never needs but that TeaVM cannot rule out, named as {@code Class#method}.
 */
enum EngineEdition {
  HLS(
      "manifest.internal.xml.XmlParser#rootName",
      "manifest.internal.dash.DashReader#read",
      "manifest.internal.smooth.SmoothReader#read",
      "player.internal.identity.ShakaNames#of",
      "player.internal.OriginUrlLookup#inTop",
      "player.internal.SegmentAnswers#serve"),

  /** Smooth Streaming too. */
  DASH(
      "manifest.internal.hls.HlsReader#recognizes",
      "manifest.internal.hls.HlsReader#read",
      "player.internal.identity.HlsJsNames#of",
      "player.internal.OriginUrlLookup#inHls",
      "player.internal.StreamResponder#serve"),

  /** For a page with both, an operator's tracker, a hash list or a signer's key. */
  ALL;

  /** What only other dialects, other schedulers, a gateway, a signer or the Java API need. */
  private static final List<String> NEVER_IN_A_PAGE =
      List.of(
          "transport.internal.wire.JsonCodec#*",
          "player.internal.identity.StartTimeNames#nameOf",
          "player.internal.identity.StartTimeNames#numberOf",
          "core.internal.schedule.PriorityScheduler#plan",
          "core.internal.schedule.BulkScheduler#plan",
          "core.internal.schedule.PlanDraft#awaitPeers",
          "core.internal.swarm.Planner#fetchByChance",
          "core.internal.swarm.Planner#giveUp",
          "core.internal.verify.Signatures#sign",
          "core.internal.verify.Signatures#signStored",
          "manifest.internal.text.Impostors#describe",
          "core.internal.swarm.Completion#validate",
          "manifest.internal.dash.MpdFilter#*",
          "manifest.internal.hls.MasterFilter#*",
          "player.internal.QualityLimit#within",
          "player.internal.identity.StreamIdentity#namedBy",
          "player.internal.identity.StreamSite#onFound",
          "player.internal.identity.StreamSite#onFailure",
          "player.internal.identity.StreamSite#trackersFor",
          "player.internal.MediaTypes#of",
          "player.internal.OriginRelay#start",
          "player.internal.SegmentRead#pace",
          "player.internal.Ladder#*",
          "player.internal.Playbacks#likelyStart",
          "player.internal.Playbacks#whenNewestIsReady");

  private static final List<String> FOR_OPERATORS_AND_DIGESTS =
      List.of(
          "core.internal.verify.HashList#*",
          "core.internal.verify.HashListCheck#inspect",
          "core.internal.verify.HashListCheck#onFinished",
          "core.internal.verify.Signatures#consider",
          "core.internal.verify.Signatures#canCheck",
          "core.internal.verify.Signatures#trusts",
          "core.internal.verify.Signatures#inspect",
          "core.internal.operator.Operator#<init>",
          "core.internal.operator.Operator#forSwarms",
          "core.internal.operator.Operator#stream",
          "core.internal.operator.Operator#restrict",
          "core.internal.operator.OperatorSocket#*",
          "core.internal.operator.WatchedStream#*",
          "trackerclient.internal.TrackerJson#terms",
          "common.internal.ViewerReport#writeTo");

  private final String omitted;

  EngineEdition(String... omitted) {
    this.omitted = String.join(" ", omitted);
  }

  /** With the classes' full names. The method {@code *} stands for all. */
  Set<String> omittedMethods() {
    return Stream.of(
            List.of(omitted.split(" ")),
            NEVER_IN_A_PAGE,
            this == ALL ? List.<String>of() : FOR_OPERATORS_AND_DIGESTS)
        .flatMap(List::stream)
        .filter(name -> !name.isEmpty())
        .map(name -> "dev.segswarm." + name)
        .collect(Collectors.toSet());
  }
}
