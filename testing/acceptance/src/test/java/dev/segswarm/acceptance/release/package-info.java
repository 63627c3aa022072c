/** The promises to users of the last release, checked against that release's own command. */
package dev.segswarm.acceptance.release;
