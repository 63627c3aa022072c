/**
 * P2P Media Loader's dialects: commands to bytes and back. A codec belongs to one link and to the
 * thread that serves it.
 */
@NullMarked
package dev.segswarm.transport.internal.wire;

import org.jspecify.annotations.NullMarked;
