package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads a fetched manifest, with the remote DASH elements that it links to. */
final class ManifestLoad {
  /** Remote elements may link to more of them without end. */
  private static final int MAX_LINKS = 256;

  private static final Pattern ADDED_PARAMETERS =
      Pattern.compile("(?:[?&](?:_HLS_(?:msn|part|skip)|CMCD)=[^&#]*)+$");

  private final Fetcher fetcher;
  private final RemoteLinks remote;
  private final byte[] bytes;
  private final Reply<Manifest> reply;
  private final SharedLimit room;
  private ReadContext context;
  private int awaited;

  private ManifestLoad(
      Fetcher fetcher,
      RemoteLinks remote,
      byte[] bytes,
      ReadContext context,
      Reply<Manifest> reply) {
    this.fetcher = fetcher;
    this.remote = remote;
    this.bytes = bytes;
    this.context = context.withLimits(fetcher.limits());
    // Each is held as bytes, as text and in the whole MPD, before the reader has seen any.
    this.room =
        new SharedLimit(Math.min(fetcher.limits().maxBytes(), fetcher.limits().maxMemory() / 3));
    this.reply = reply;
  }

  static void read(
      Fetcher fetcher,
      RemoteLinks remote,
      byte[] bytes,
      ReadContext context,
      Reply<Manifest> reply) {
    remote.beginReading();
    new ManifestLoad(fetcher, remote, bytes, context, reply).attempt();
  }

  /** The URL that answered, without the parameters that were added for this one request. */
  static String urlOf(Fetched fetched) {
    return ADDED_PARAMETERS.matcher(fetched.response().url()).replaceFirst("");
  }

  private void attempt() {
    Manifest manifest;
    try {
      manifest = ManifestReader.read(bytes, context);
      if (context.links().size() + manifest.pendingLinks().size() > MAX_LINKS) {
        throw new ManifestException(
            ManifestException.Reason.LIMIT, "the limit is " + MAX_LINKS + " remote elements");
      }
    } catch (ManifestException e) {
      remote.endReading(Set.of());
      reply.failed(Failures.unreadable(context.url(), e));
      return;
    }
    List<String> links = manifest.pendingLinks();
    awaited = links.size();
    if (links.isEmpty()) {
      remote.endReading(context.links().keySet());
      reply.ok(manifest);
    }
    for (String link : links) {
      remote.await(
          link, answer -> fetcher.remoteElement(link, room, answer), body -> add(link, body));
    }
  }

  private void add(String link, byte[] body) {
    context = context.withLink(link, body);
    if (--awaited == 0 && room.isPassed()) {
      remote.endReading(Set.of());
      reply.failed(room.failure(context.url()));
    } else if (awaited == 0) {
      attempt();
    }
  }
}
