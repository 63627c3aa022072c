package dev.segswarm.manifest.internal.model;

/** The format of a manifest, and its place in that format. */
public enum ManifestKind {
  HLS_MASTER("hls-master", "application/vnd.apple.mpegurl"),
  HLS_MEDIA("hls-media", "application/vnd.apple.mpegurl"),
  DASH_STATIC("dash-static", "application/dash+xml"),
  DASH_DYNAMIC("dash-dynamic", "application/dash+xml"),
  SMOOTH("smooth", "application/vnd.ms-sstr+xml");

  private final String label;
  private final String contentType;

  ManifestKind(String label, String contentType) {
    this.label = label;
    this.contentType = contentType;
  }

  /** The name on the command line, such as {@code hls-master}. */
  public String label() {
    return label;
  }

  public String contentType() {
    return contentType;
  }

  public boolean isHls() {
    return this == HLS_MASTER || this == HLS_MEDIA;
  }
}
