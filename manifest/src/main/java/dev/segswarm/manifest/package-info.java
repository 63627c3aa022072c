/**
 * Reads HLS, DASH and Smooth Streaming manifests and rewrites their URLs, without any I/O. Users
 * meet only its error; the player adapter and the gateway do the rest. Any thread may use it.
 */
@NullMarked
package dev.segswarm.manifest;

import org.jspecify.annotations.NullMarked;
