/**
 * Leads from the address of a PeerTube page to its streams and swarms, through the instance's API.
 * Addresses may be read on any thread; all else belongs to the loop, where its futures complete.
 */
@NullMarked
package dev.segswarm.player.internal.peertube;

import org.jspecify.annotations.NullMarked;
