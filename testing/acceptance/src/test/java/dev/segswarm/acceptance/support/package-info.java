/**
 * What acceptance tests are built from: processes, an origin, clips, a browser and test networks.
 * Each object is for the test's own thread, and closing it ends what it started.
 */
package dev.segswarm.acceptance.support;
