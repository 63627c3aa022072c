package dev.segswarm.player;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/** A reader's pieces as one run of bytes, for a thread that blocks on them. */
final class PieceInput extends InputStream {
  private final PieceSource pieces;
  private InputStream rest = InputStream.nullInputStream();

  PieceInput(PieceSource pieces) {
    this.pieces = pieces;
  }

  @Override
  public int read() throws IOException {
    return fill() ? rest.read() : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    if (length == 0) {
      return 0;
    }
    return fill() ? rest.read(into, offset, length) : -1;
  }

  @Override
  public int available() throws IOException {
    return pieces.isLastPieceWanted() ? rest.available() : 0;
  }

  @Override
  public void close() {
    pieces.close();
  }

  /** Waits until there is a byte to read, and says false at the end. */
  private boolean fill() throws IOException {
    while (available() == 0) {
      rest = InputStream.nullInputStream();
      MediaPiece piece = pieces.await().orElse(null);
      if (piece == null) {
        return false;
      }
      rest = piece.bytes().stream();
    }
    return true;
  }
}
