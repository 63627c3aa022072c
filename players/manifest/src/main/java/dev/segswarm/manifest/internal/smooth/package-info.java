/** Smooth Streaming. What the reader returns is immutable, for any thread. */
@NullMarked
package dev.segswarm.manifest.internal.smooth;

import org.jspecify.annotations.NullMarked;
