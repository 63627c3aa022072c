package dev.segswarm.manifest.internal.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An HLS decryption key.
 *
 * @param method such as {@code AES-128}
 * @param url may be a {@code data:} or {@code skd:} URL, which nobody fetches
 * @param iv as written, in hexadecimal
 * @param format {@code identity} unless a DRM system supplies the key
 */
public record Key(String method, String url, @Nullable String iv, String format) {
  /** The other methods encrypt only the samples, and leave initialization segments clear. */
  public boolean encryptsWholeFiles() {
    return !method.toUpperCase(Locale.ROOT).startsWith("SAMPLE-");
  }
}
