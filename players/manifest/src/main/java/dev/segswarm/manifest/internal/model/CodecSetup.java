package dev.segswarm.manifest.internal.model;

/**
 * What Smooth Streaming says in its manifest instead of in an initialization segment.
 *
 * @param privateData in hexadecimal, as written
 * @param nalLength the bytes of the length before each unit of H.264
 * @param timescale the ticks per second of the fragments' times
 */
public record CodecSetup(String privateData, int samplingRate, int nalLength, long timescale) {}
