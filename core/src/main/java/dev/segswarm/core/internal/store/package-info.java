/** What is cached, and what may not be dropped. Only the node's event loop may touch it. */
@NullMarked
package dev.segswarm.core.internal.store;

import org.jspecify.annotations.NullMarked;
