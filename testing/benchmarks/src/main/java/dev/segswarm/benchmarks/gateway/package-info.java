/** How fast a cached segment leaves the gateway, beside nginx. */
@NullMarked
package dev.segswarm.benchmarks.gateway;

import org.jspecify.annotations.NullMarked;
