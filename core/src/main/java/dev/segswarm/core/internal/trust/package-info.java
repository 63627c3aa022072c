/**
 * Checks on segment bytes that do not depend on the origin's help: hash lists and signed digests. A
 * hash list belongs to the node's event loop; the rest has no state.
 */
@NullMarked
package dev.segswarm.core.internal.trust;

import org.jspecify.annotations.NullMarked;
