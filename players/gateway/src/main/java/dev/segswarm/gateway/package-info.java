/**
 * {@link dev.segswarm.gateway.Gateway} lets any player that speaks HTTP play through a node. Any
 * thread may use it.
 */
@NullMarked
package dev.segswarm.gateway;

import org.jspecify.annotations.NullMarked;
