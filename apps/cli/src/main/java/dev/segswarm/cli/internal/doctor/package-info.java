/** What the {@code doctor} command tries out. Not a public API. It blocks the calling thread. */
@NullMarked
package dev.segswarm.cli.internal.doctor;

import org.jspecify.annotations.NullMarked;
