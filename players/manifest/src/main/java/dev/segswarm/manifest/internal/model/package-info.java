/**
 * One model for HLS, DASH and Smooth Streaming. All of it is immutable, so any thread may use it.
 * URLs are absolute, but not escaped: they keep the spaces and other characters that the manifest
 * had.
 */
@NullMarked
package dev.segswarm.manifest.internal.model;

import org.jspecify.annotations.NullMarked;
