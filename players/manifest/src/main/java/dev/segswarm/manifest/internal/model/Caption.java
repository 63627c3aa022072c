package dev.segswarm.manifest.internal.model;

/**
 * Closed captions inside a video rendition.
 *
 * @param channel {@code CC1} to {@code CC4} in CEA-608, {@code SERVICE1} and up in CEA-708
 * @param language empty if not stated, as is the name
 */
public record Caption(String channel, String language, String name) {}
