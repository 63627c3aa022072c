/** Regular expressions on the browser's {@code RegExp}. */
@NullMarked
package org.teavm.classlib.java.util.regex;

import org.jspecify.annotations.NullMarked;
