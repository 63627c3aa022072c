/** URLs, with the browser's help. */
@NullMarked
package org.teavm.classlib.java.net;

import org.jspecify.annotations.NullMarked;
