/** Keeps segment bytes. Everything here may be used from any thread. */
@NullMarked
package dev.segswarm.storage;

import org.jspecify.annotations.NullMarked;
