package dev.segswarm.player;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Takes pieces from readers on virtual time. */
abstract class ReaderFixture extends StreamFixture {
  /** The paths that a piece's bytes came from, an initialization segment's first. */
  static String paths(MediaPiece piece) {
    return new String(piece.bytes().toArray(), UTF_8).strip().replaceAll(" +", " ");
  }

  static List<String> paths(List<MediaPiece> pieces) {
    return pieces.stream().map(ReaderFixture::paths).toList();
  }

  TrackReader videoReader(String url) {
    return open(url).reader(MediaTrack.Kind.VIDEO);
  }

  MediaPiece take(TrackReader reader) {
    return await(reader.next()).orElseThrow();
  }

  List<MediaPiece> take(TrackReader reader, int count) {
    List<MediaPiece> pieces = new ArrayList<>();
    while (pieces.size() < count) {
      pieces.add(take(reader));
    }
    return pieces;
  }

  List<MediaPiece> takeAll(TrackReader reader) {
    List<MediaPiece> pieces = new ArrayList<>();
    for (Optional<MediaPiece> piece; (piece = await(reader.next())).isPresent(); ) {
      pieces.add(piece.get());
    }
    return pieces;
  }
}
