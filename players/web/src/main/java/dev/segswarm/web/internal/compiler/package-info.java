/** Runs TeaVM during the build. Nothing here reaches a page. */
@NullMarked
package dev.segswarm.web.internal.compiler;

import org.jspecify.annotations.NullMarked;
