/**
 * The segswarm command: flags in, exit code out. Not a public API. Commands run on the main thread.
 */
@NullMarked
package dev.segswarm.cli;

import org.jspecify.annotations.NullMarked;
