/**
 * What a node says about itself: the dashboard, its findings, {@code /stats.json} and {@code
 * /metrics}. Not a public API. Requests come on the server's I/O thread, and all the work is done
 * on one thread of this package, which may wait for event loops.
 */
@NullMarked
package dev.segswarm.gateway.internal.dashboard;

import org.jspecify.annotations.NullMarked;
