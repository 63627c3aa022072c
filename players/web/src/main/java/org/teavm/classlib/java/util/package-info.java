/** Small classes of {@code java.util} that TeaVM lacks, or backs with large tables. */
@NullMarked
package org.teavm.classlib.java.util;

import org.jspecify.annotations.NullMarked;
