/**
 * A network on virtual time: hosts with uplinks and downlinks, links between them, a tracker and an
 * origin. One thread drives a whole world.
 */
@NullMarked
package dev.segswarm.demo.internal.network;

import org.jspecify.annotations.NullMarked;
