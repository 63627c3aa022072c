package dev.segswarm.benchmarks.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;

/** Asks for segments in order on one connection, at less cost than any server has in sending. */
final class Downloader {
  private static final int MOST_HEAD_BYTES = 1024;

  private Downloader() {}

  /** Goes round the URLs until a time on {@link System#nanoTime}, and gives the bytes of bodies. */
  static long run(List<URI> urls, int size, long until) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocateDirect(256 << 10);
    InetSocketAddress server = new InetSocketAddress(urls.get(0).getHost(), urls.get(0).getPort());
    try (SocketChannel channel = SocketChannel.open(server)) {
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      long bytes = 0;
      for (int i = 0; System.nanoTime() < until; i = (i + 1) % urls.size()) {
        String request = "GET " + urls.get(i).getPath() + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
        channel.write(ByteBuffer.wrap(request.getBytes(ISO_8859_1)));
        long left = (long) size + readHead(channel, buffer.clear(), size) - buffer.position();
        while (left > 0) {
          left -= read(channel, buffer.clear());
        }
        bytes += size;
      }
      return bytes;
    }
  }

  /** Checks the head, and gives its length. */
  private static int readHead(SocketChannel channel, ByteBuffer buffer, int size)
      throws IOException {
    while (true) {
      read(channel, buffer);
      byte[] start = new byte[Math.min(MOST_HEAD_BYTES, buffer.position())];
      buffer.get(0, start);
      String text = new String(start, ISO_8859_1);
      int end = text.indexOf("\r\n\r\n");
      if (end >= 0 && text.startsWith("HTTP/1.1 200") && text.contains("ength: " + size + "\r")) {
        return end + 4;
      } else if (end >= 0 || start.length == MOST_HEAD_BYTES) {
        throw new IOException("not the segment: " + text.lines().findFirst().orElse(""));
      }
    }
  }

  private static int read(SocketChannel channel, ByteBuffer buffer) throws IOException {
    int count = channel.read(buffer);
    if (count < 0) {
      throw new IOException("the server closed the connection");
    }
    return count;
  }
}
