package dev.segswarm.manifest.internal.model;

import java.time.Duration;

/**
 * A manifest's content steering.
 *
 * @param serverUrl its answer goes to {@link Manifest#steered}
 * @param pathway the one in use, or empty
 * @param reloadAfter when to ask again; zero before the first answer
 */
public record Steering(String serverUrl, String pathway, Duration reloadAfter) {}
