package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A track as one stream that a decoder takes as it is: with initialization segments where they
 * change, without gaps, with AES-128 decrypted, across periods and discontinuities. It follows its
 * stream's {@link SwarmStream#seek seeks} and {@link SwarmStream#select selections}, and keeps the
 * stream told of the playhead unless the player does.
 *
 * <p>Live, it waits for what is next, and returns to the live position by itself after a pause that
 * outlasted the window or a restart of the encoder.
 *
 * <p>Read it either by pieces or as an {@code InputStream}, and from one thread at a time. Any
 * thread may close it.
 */
public final class TrackReader implements AutoCloseable {
  private final PieceSource pieces;
  private final InputStream input;

  TrackReader(PieceSource pieces) {
    this.pieces = pieces;
    input = new PieceInput(pieces);
  }

  /**
   * The next piece, or nothing at the stream's end. Cancelling the future loses no piece. It fails
   * with a {@link LoadException}; asking again then retries a load that failed, or passes over a
   * segment that could not be decrypted.
   */
  public CompletableFuture<Optional<MediaPiece>> next() {
    return pieces.next();
  }

  /**
   * The pieces' bytes, one after the other. Reading blocks, and throws a {@link LoadException} as
   * {@link #next} fails. After a seek, the next read begins at the new position. Closing it closes
   * the reader.
   */
  public InputStream asInputStream() {
    return input;
  }

  /** Stops loading, and fails a read that is waiting. The stream goes on. */
  @Override
  public void close() {
    pieces.close();
  }
}
