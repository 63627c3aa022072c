/** Text that all formats share: encodings, numbers, times, JSON, edits and errors. Any thread. */
@NullMarked
package dev.segswarm.manifest.internal.text;

import org.jspecify.annotations.NullMarked;
