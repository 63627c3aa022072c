/**
 * Answers players: manifests with local URLs, and what those URLs name. Not a public API. Unless a
 * type says otherwise, only the node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.gateway.internal.play;

import org.jspecify.annotations.NullMarked;
