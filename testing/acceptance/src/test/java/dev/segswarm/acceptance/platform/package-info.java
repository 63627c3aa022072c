/**
 * What the engine may expect of each platform interface, tested on the JVM and on virtual time.
 * Both use the stores of segment-storage, whose contract test is in that module.
 */
package dev.segswarm.acceptance.platform;
