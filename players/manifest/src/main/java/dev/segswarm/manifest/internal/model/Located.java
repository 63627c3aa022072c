package dev.segswarm.manifest.internal.model;

/** What a player means by a path below {@link Reference.Kind#MEDIA_FOLDER}. */
public sealed interface Located {
  Rendition rendition();

  Resource resource();

  /**
   * A media segment. In a live stream it may be newer than the manifest. If it has a range, the
   * player sends that as {@code Range}.
   */
  record Media(Rendition rendition, MediaSegment segment) implements Located {
    @Override
    public Resource resource() {
      return segment.resource();
    }
  }

  /**
   * What has no number, and so is not shared: an initialization segment, an index, or a segment
   * that a template names but whose time is not known. If it has a range, the player sends that.
   */
  record Header(Rendition rendition, Resource resource) implements Located {}

  /**
   * The one file that holds the whole rendition. The player's {@code Range} says what it wants: see
   * {@link SegmentList#indexOfByte}. Bytes in no segment are the initialization segment or the
   * index.
   */
  record File(Rendition rendition, Resource resource) implements Located {}
}
