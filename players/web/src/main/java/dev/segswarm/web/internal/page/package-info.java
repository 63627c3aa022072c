/**
 * The engine as a page runs it. {@link dev.segswarm.web.internal.page.PageNode} is the entry point:
 * what it reaches is compiled to JavaScript. The other classes adapt the browser, which the scripts
 * in {@code src/main/ts/engine} wrap, to the engine's platform interfaces. A page has one thread.
 */
@NullMarked
package dev.segswarm.web.internal.page;

import org.jspecify.annotations.NullMarked;
