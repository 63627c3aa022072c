package dev.segswarm.trackerserver.internal.cluster;

import io.lettuce.core.codec.Base16;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Objects;

/** The Lua scripts, each in a resource of its name. */
enum Script {
  ANNOUNCE,
  LEAVE,
  COUNT,
  EVICT,
  HEARTBEAT;

  private final String source;
  private final String digest;

  Script() {
    String file = name().toLowerCase(Locale.ROOT) + ".lua";
    try (InputStream in = Objects.requireNonNull(Script.class.getResourceAsStream(file), file)) {
      byte[] bytes = in.readAllBytes();
      source = new String(bytes, StandardCharsets.UTF_8);
      digest = Base16.digest(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String source() {
    return source;
  }

  String digest() {
    return digest;
  }
}
