/**
 * XML that remembers where each element and attribute stands in the text, so that a rewrite changes
 * nothing else. It has no DTDs or external entities, and ignores prefixes. Any thread.
 */
@NullMarked
package dev.segswarm.manifest.internal.xml;

import org.jspecify.annotations.NullMarked;
