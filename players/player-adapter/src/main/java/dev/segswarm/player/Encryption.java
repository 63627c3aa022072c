package dev.segswarm.player;

import dev.segswarm.core.RequestKind;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.Resource;
import java.util.Optional;

/** An HLS {@code EXT-X-KEY}. Segments arrive encrypted, and the player decrypts them. Immutable. */
public final class Encryption {
  private final Key key;

  Encryption(Key key) {
    this.key = key;
  }

  /** Such as {@code AES-128} or {@code SAMPLE-AES}. */
  public String method() {
    return key.method();
  }

  /** {@code identity}, unless a DRM system supplies the key. */
  public String keyFormat() {
    return key.format();
  }

  /** The key, for {@link SwarmStream#read(StreamResource)}. */
  public StreamResource key() {
    return new StreamResource(RequestKind.KEY, Resource.of(key.url(), null));
  }

  /** In hexadecimal, as the playlist writes it. Without one, the media sequence serves. */
  public Optional<String> iv() {
    return Optional.ofNullable(key.iv());
  }

  @Override
  public String toString() {
    return method();
  }
}
