package dev.segswarm.core.internal;

import java.util.Map;

/**
 * The head of a successful response.
 *
 * @param url the URL that answered, after redirects
 * @param length how many bytes the listener will get, or -1 if that is not known yet
 * @param resourceLength the size of the whole resource, or -1 if it is not known
 * @param rangeIgnored a range was asked for, and the origin is sending everything
 * @param headers names in lower case
 */
public record OriginResponse(
    String url,
    long length,
    long resourceLength,
    boolean rangeIgnored,
    Map<String, String> headers) {}
