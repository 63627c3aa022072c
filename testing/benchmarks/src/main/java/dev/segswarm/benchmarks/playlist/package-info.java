/** Reading and rewriting long playlists, measured by JMH on one thread. */
@NullMarked
package dev.segswarm.benchmarks.playlist;

import org.jspecify.annotations.NullMarked;
