/**
 * The origin over real HTTP. Not a public API. Requests start and report on the event loop; in
 * between, each runs on a worker thread of its own.
 */
@NullMarked
package dev.segswarm.core.internal.http;

import org.jspecify.annotations.NullMarked;
