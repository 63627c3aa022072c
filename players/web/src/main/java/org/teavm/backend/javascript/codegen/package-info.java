/** Takes the place of the class with which TeaVM names things in a minified script. */
@NullMarked
package org.teavm.backend.javascript.codegen;

import org.jspecify.annotations.NullMarked;
