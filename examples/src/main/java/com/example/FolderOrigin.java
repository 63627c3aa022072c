package com.example;

import dev.segswarm.core.OriginLoader;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.transport.RtcConfig;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A node whose origin is a folder. */
public final class FolderOrigin {
  private FolderOrigin() {}

  public static SwarmNode start(String tracker, RtcConfig rtc, Path films) {
    // @start region=origin-loader
    Path root = films.toAbsolutePath();
    OriginLoader folder =
        request -> {
          Path file = root.resolve(URI.create(request.url()).getPath().substring(1)).normalize();
          return file.startsWith(root) && Files.isRegularFile(file)
              ? OriginLoader.Response.of(200, Map.of(), Files.newInputStream(file))
              : OriginLoader.Response.of(404, Map.of(), InputStream.nullInputStream());
        };
    var settings = SwarmNode.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc);
    SwarmNode node = settings.originLoader(folder).build();
    // @end
    return node;
  }
}
