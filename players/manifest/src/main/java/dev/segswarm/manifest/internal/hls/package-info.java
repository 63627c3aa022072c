/**
 * HLS. A playlist keeps its text and the positions of its URLs, so segments cost nothing until they
 * are asked for, and rewriting cannot disturb a tag. Playlists are immutable; parsers serve one
 * call.
 */
@NullMarked
package dev.segswarm.manifest.internal.hls;

import org.jspecify.annotations.NullMarked;
