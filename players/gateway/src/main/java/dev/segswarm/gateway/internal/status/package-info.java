/** What a node says about itself over HTTP. Not a public API. Any thread may use it. */
@NullMarked
package dev.segswarm.gateway.internal.status;

import org.jspecify.annotations.NullMarked;
