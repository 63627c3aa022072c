package dev.segswarm.core.internal;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.RequestKind;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One GET.
 *
 * @param url as a manifest gave it, perhaps with spaces or other unescaped characters
 * @param range the listener gets exactly these bytes, even if the origin ignores {@code Range}
 * @param namedBy the top manifest that led here; if its host is public, so must every hop be
 * @param maxBytes a longer body, also after gunzip, fails with {@code LIMIT}
 */
public record OriginRequest(
    RequestKind kind,
    String url,
    @Nullable ByteRange range,
    Map<String, String> headers,
    @Nullable String namedBy,
    Duration firstByteTimeout,
    Duration idleTimeout,
    long maxBytes) {}
