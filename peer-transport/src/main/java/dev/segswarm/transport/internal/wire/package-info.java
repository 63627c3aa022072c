/**
 * Messages to bytes and back: P2P Media Loader's dialects ({@code PeerMessage}), and the frames
 * that segswarm peers exchange among themselves ({@code Frame}, see docs/extension.md). A codec or
 * writer belongs to one link and to the thread that serves it. Portable.
 */
@NullMarked
package dev.segswarm.transport.internal.wire;

import org.jspecify.annotations.NullMarked;
