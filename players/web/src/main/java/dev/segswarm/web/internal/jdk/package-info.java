/**
 * Stands in for single methods of the JDK that TeaVM lacks, gets wrong, or implements with large
 * tables. Whole classes are replaced under {@code org.teavm.classlib}, where TeaVM looks for them.
 * {@code JdkStandInsTest} holds both to the JDK's own results.
 */
@NullMarked
package dev.segswarm.web.internal.jdk;

import org.jspecify.annotations.NullMarked;
