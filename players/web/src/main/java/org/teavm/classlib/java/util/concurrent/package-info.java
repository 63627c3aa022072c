/** Futures for one thread. */
@NullMarked
package org.teavm.classlib.java.util.concurrent;

import org.jspecify.annotations.NullMarked;
