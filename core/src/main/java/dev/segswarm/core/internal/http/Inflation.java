package dev.segswarm.core.internal.http;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Undoes gzip or deflate. */
final class Inflation extends InputStream {
  private static final int BUFFER = 16 << 10;

  /** Input that gives no output for this long is padding meant to hold the request for ever. */
  private static final int MAX_BARREN_BYTES = 1 << 20;

  private final InputStream inflated;
  private final @Nullable Inflater inflater;
  private long barren;

  Inflation(InputStream compressed, boolean gzip) throws IOException {
    if (gzip) {
      inflater = null;
      inflated = new GZIPInputStream(new Input(compressed), BUFFER);
    } else {
      // Some servers leave out the zlib header that "deflate" calls for, and browsers allow it.
      PushbackInputStream input = new PushbackInputStream(new Input(compressed), 2);
      byte[] start = input.readNBytes(2);
      input.unread(start);
      int header = start.length < 2 ? 0 : (start[0] & 0xff) << 8 | (start[1] & 0xff);
      inflater = new Inflater((header & 0x0f00) != 0x0800 || header % 31 != 0);
      inflated = new InflaterInputStream(input, inflater, BUFFER);
    }
  }

  @Override
  public int read() throws IOException {
    return inflated.read();
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    barren = 0;
    return inflated.read(target, offset, length);
  }

  @Override
  public void close() throws IOException {
    inflated.close();
    if (inflater != null) {
      inflater.end();
    }
  }

  private final class Input extends FilterInputStream {
    Input(InputStream source) {
      super(source);
    }

    @Override
    public int read() throws IOException {
      count(1);
      return in.read();
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      return count(in.read(target, offset, length));
    }

    /** Java 17 looks for a further gzip member only if this says that bytes are waiting. */
    @Override
    public int available() {
      return 1;
    }

    private int count(int bytes) throws ZipException {
      barren += bytes;
      if (barren > MAX_BARREN_BYTES) {
        throw new ZipException("the compressed body holds nothing but padding");
      }
      return bytes;
    }
  }
}
