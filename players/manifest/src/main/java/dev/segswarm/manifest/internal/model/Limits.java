package dev.segswarm.manifest.internal.model;

/**
 * How much a manifest may ask of this process.
 *
 * @param maxBytes of a manifest, also after gunzip and with variables and remote elements filled in
 * @param maxSegments of one rendition, listed or implied by a template or a repeat count
 * @param maxRenditions of one manifest, over all periods
 * @param maxXmlDepth of nested elements
 * @param maxMemory what one reading and its rewritten copy may take, in bytes
 */
public record Limits(
    int maxBytes, int maxSegments, int maxRenditions, int maxXmlDepth, long maxMemory) {
  public static final Limits DEFAULT = new Limits(16 << 20, 1_000_000, 10_000, 64, 256 << 20);

  public Limits withMaxMemory(long bytes) {
    return new Limits(maxBytes, maxSegments, maxRenditions, maxXmlDepth, bytes);
  }
}
