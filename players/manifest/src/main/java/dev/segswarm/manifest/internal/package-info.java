/** Tells a manifest's format from its content and hands it to that format's reader. Any thread. */
@NullMarked
package dev.segswarm.manifest.internal;

import org.jspecify.annotations.NullMarked;
