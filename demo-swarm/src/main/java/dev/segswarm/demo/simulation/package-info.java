/**
 * Large swarms on virtual time, from scenarios to reports. A run uses only the thread that calls
 * it; everything else here is immutable.
 */
@NullMarked
package dev.segswarm.demo.simulation;

import org.jspecify.annotations.NullMarked;
