package dev.segswarm.core.internal.http;

import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Undoes gzip or deflate, a bounded piece at a time. */
final class Inflation implements Chunks, AutoCloseable {
  private static final int PIECE = 64 << 10;

  /** Input that gives no output for this long is padding meant to hold the request for ever. */
  private static final int MAX_BARREN_BYTES = 1 << 20;

  private final byte[] piece = new byte[PIECE];
  private final InputStream inflated;
  private long barren;

  Inflation(Chunks compressed, boolean gzip) throws IOException {
    InputStream input = new Input(compressed);
    inflated = gzip ? new GZIPInputStream(input, PIECE / 4) : new InflaterInputStream(input);
  }

  @Override
  public @Nullable SegmentBytes next() throws IOException {
    barren = 0;
    int count = inflated.read(piece);
    return count < 0 ? null : SegmentBytes.wrap(Arrays.copyOf(piece, count));
  }

  @Override
  public void close() throws IOException {
    inflated.close();
  }

  private final class Input extends InputStream {
    private final Chunks source;
    private InputStream current = SegmentBytes.empty().stream();

    Input(Chunks source) {
      this.source = source;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      while (current.available() == 0) {
        SegmentBytes more = source.next();
        if (more == null) {
          return -1;
        }
        current = more.stream();
      }
      int count = current.read(target, offset, length);
      barren += count;
      if (barren > MAX_BARREN_BYTES) {
        throw new ZipException("the compressed body holds nothing but padding");
      }
      return count;
    }

    /** Java 17 looks for a further gzip member only if this says that bytes are waiting. */
    @Override
    public int available() {
      return 1;
    }
  }
}
