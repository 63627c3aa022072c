/**
 * What every part of the engine is given: the platform, the settings, and the facts of one
 * rendition. Only the node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.context;

import org.jspecify.annotations.NullMarked;
