/**
 * URLs, JSON, text and units, as every module reads and writes them, and the policy and reports
 * that viewers and trackers exchange. Nothing here needs a thread, a file, a socket or reflection.
 * Any thread may call the static methods; a reader or a writer belongs to the thread that made it.
 */
@NullMarked
package dev.segswarm.common.internal;

import org.jspecify.annotations.NullMarked;
