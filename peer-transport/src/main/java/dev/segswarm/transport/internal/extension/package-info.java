/**
 * The messages that segswarm peers exchange among themselves, as docs/extension.md describes them.
 * A writer belongs to one link and to the thread that serves it.
 */
@NullMarked
package dev.segswarm.transport.internal.extension;

import org.jspecify.annotations.NullMarked;
