/**
 * A small HTTP/1.1 server for GET and HEAD that knows nothing of media. Not a public API. Routes
 * are called on the server's one I/O thread and must not block; any one thread may answer.
 */
@NullMarked
package dev.segswarm.gateway.internal.http;

import org.jspecify.annotations.NullMarked;
