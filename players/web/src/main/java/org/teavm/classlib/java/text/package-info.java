/** Unicode normalization, by the browser. */
@NullMarked
package org.teavm.classlib.java.text;

import org.jspecify.annotations.NullMarked;
