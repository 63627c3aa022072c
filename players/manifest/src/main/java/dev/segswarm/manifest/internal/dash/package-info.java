/**
 * MPEG-DASH. Each Representation inherits its attributes through a {@code Scope}, and finds its
 * segments by an {@code Addressing}. What a reader returns is immutable; readers serve one call.
 */
@NullMarked
package dev.segswarm.manifest.internal.dash;

import org.jspecify.annotations.NullMarked;
