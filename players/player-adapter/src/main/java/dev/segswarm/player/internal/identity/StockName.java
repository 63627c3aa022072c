package dev.segswarm.player.internal.identity;

import org.jspecify.annotations.Nullable;

/**
 * What the stock players call a rendition.
 *
 * @param role {@code main}, or {@code secondary} for audio beside a video
 * @param suffix06 follows the swarm id in dialect 0.6; null if that does not share the rendition
 * @param index its position in dialect 2.2; -1 if the players leave the rendition out
 * @param properties its text in dialect 2.3
 */
record StockName(String role, @Nullable String suffix06, int index, String properties) {
  static final String MAIN = "main";
  static final String SECONDARY = "secondary";
}
