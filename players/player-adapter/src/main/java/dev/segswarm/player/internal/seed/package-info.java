/**
 * The seeder: which renditions to hold, which of their segments, and in what order to fetch them.
 * Only the node's event loop may touch it, unless a method says otherwise.
 */
@NullMarked
package dev.segswarm.player.internal.seed;

import org.jspecify.annotations.NullMarked;
