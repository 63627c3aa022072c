package dev.segswarm.player;

/**
 * Captions inside a video track, which its decoder extracts.
 *
 * @param channel {@code CC1} to {@code CC4} in CEA-608, {@code SERVICE1} and up in CEA-708
 * @param language the tag as the manifest writes it, or empty
 * @param name the name to show in a menu, or empty
 */
public record ClosedCaptions(String channel, String language, String name) {}
