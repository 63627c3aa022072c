/** The swarm of {@code segswarm demo}. Not a public API. Any thread may use it. */
@NullMarked
package dev.segswarm.demo.internal.show;

import org.jspecify.annotations.NullMarked;
