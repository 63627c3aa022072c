/**
 * Stores on-demand streams, to play or seed without their origin. Start at {@link
 * dev.segswarm.player.offline.OfflineLibrary}. Any thread may use the public classes. Each download
 * has a thread of its own, on which its callbacks run.
 */
@NullMarked
package dev.segswarm.player.offline;

import org.jspecify.annotations.NullMarked;
