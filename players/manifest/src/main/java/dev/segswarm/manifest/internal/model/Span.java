package dev.segswarm.manifest.internal.model;

/**
 * A range of bytes.
 *
 * @param length -1 if it runs to the resource's end
 */
public record Span(long offset, long length) {
  public boolean contains(long position) {
    return position >= offset && (length < 0 || position - offset < length);
  }
}
