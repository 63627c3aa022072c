/** The browser library, in real browsers and with real players. */
@NullMarked
package dev.segswarm.acceptance.web;

import org.jspecify.annotations.NullMarked;
