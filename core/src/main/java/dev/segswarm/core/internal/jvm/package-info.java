/**
 * What a node gets from a JVM: threads, the clock, hashes and the memory cache. Only core may use
 * it, and portable code must not. Any thread may call these classes.
 */
@NullMarked
package dev.segswarm.core.internal.jvm;

import org.jspecify.annotations.NullMarked;
