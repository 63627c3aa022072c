/**
 * The seams between the loader and what lies above and below it. Not a public API. Unless a type
 * says otherwise, only the node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal;

import org.jspecify.annotations.NullMarked;
