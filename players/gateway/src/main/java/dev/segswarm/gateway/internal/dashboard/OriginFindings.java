package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.gateway.internal.dashboard.Finding.Level;
import dev.segswarm.player.internal.OriginFault;
import dev.segswarm.player.internal.OriginFault.Subject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Says what the origin fails to give, with the advice that fits the way in which it fails. */
final class OriginFindings {
  private record Kind(Level level, String title, String advice) {}

  private final Map<Kind, List<String>> details = new LinkedHashMap<>();

  /** The stream's name is empty if there is no other stream. */
  void add(String stream, OriginFault fault) {
    LoadException failure = fault.failure();
    boolean early = failure.code() == Code.UNAVAILABLE;
    Kind kind =
        new Kind(
            early || fault.partial() ? Level.WARNING : Level.PROBLEM,
            early ? "The stream is not there yet" : titleOf(fault),
            adviceOn(failure, fault.subject()));
    String message = Redaction.textForReport(String.valueOf(failure.getMessage()));
    details
        .computeIfAbsent(kind, key -> new ArrayList<>())
        .add((stream.isEmpty() ? "" : stream + ": ") + message + ".");
  }

  /** One for each kind of fault, however many renditions and streams have it. */
  List<Finding> findings() {
    List<Finding> findings = new ArrayList<>();
    details.forEach(
        (kind, cases) -> {
          String more = cases.size() == 1 ? "" : " So it is with " + (cases.size() - 1) + " more.";
          findings.add(
              new Finding(
                  "origin-failing", kind.level, kind.title, cases.get(0) + more, kind.advice));
        });
    return findings;
  }

  private static String titleOf(OriginFault fault) {
    return switch (fault.subject()) {
      case MANIFEST -> "The stream cannot be read";
      case KEY -> "The stream's key cannot be fetched";
      case SEGMENT ->
          fault.partial() ? "The origin fails on a segment" : "The origin gives no segments";
    };
  }

  private static String adviceOn(LoadException failure, Subject subject) {
    return switch (failure.code()) {
      case HTTP_STATUS -> adviceOn(failure.status().orElse(0), subject);
      case TIMEOUT ->
          "The origin is overloaded, or the way to it is. If it is always this slow, raise"
              + " retryFirstByteTimeout and retryIdleTimeout.";
      case NETWORK ->
          "Check that the origin runs, and that this machine can look up its name, reach its port"
              + " and trust its certificate.";
      case MANIFEST ->
          "Check that the URL is that of an HLS, DASH or Smooth Streaming manifest. 'segswarm"
              + " inspect' shows how it is read.";
      case REFUSED ->
          String.valueOf(failure.getMessage()).contains("private address")
              ? "If you trust this manifest to name hosts in your network, use --allow-private."
              : "Asking again will not help: correct the URL or the options.";
      case LIMIT ->
          subject == Subject.SEGMENT
              ? "If segments really are that large, raise maxSegmentBytes."
              : "Have the packager write a smaller file.";
      case VALIDATION -> "The origin's own bytes are rejected. Check what it sends at that URL.";
      case UNAVAILABLE -> "Wait: it is looked for again.";
      case STORAGE ->
          "Check the store's folder, and mend a title with 'segswarm store offline:ID'.";
      case ABORTED -> "Open the stream again.";
      case INTERNAL -> "This is a fault in segswarm or its installation. The log says where.";
    };
  }

  private static String adviceOn(int status, Subject subject) {
    return switch (status) {
      case 401, 403, 407 ->
          "The origin denies access. Check that the URL's token has not expired and covers every"
              + " file. If the origin wants a cookie or another header, give it with --header.";
      case 404, 410 ->
          subject == Subject.MANIFEST
              ? "Check the URL. If it is a live stream's, check that the encoder runs."
              : "The manifest names a file that the origin does not have. Check the packager, and"
                  + " how long live segments are kept.";
      case 429 -> "The origin limits this machine's requests. Raise that limit, or ask for less.";
      default ->
          status >= 500
              ? "The fault is the origin's or its CDN's, and their logs say why. No option here"
                  + " helps."
              : "The origin does not accept the request. Check the URL and any --header.";
    };
  }
}
