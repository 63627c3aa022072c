/**
 * Gives streams local URLs, and takes requests for them to the player adapter. Not a public API.
 * Unless a type says otherwise, only the node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.gateway.internal.play;

import org.jspecify.annotations.NullMarked;
