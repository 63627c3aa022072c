package dev.segswarm.acceptance.gateway;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;

/** Relays connections to a server on loopback. All that the server sends shares one rate. */
final class SlowLink implements AutoCloseable {
  private static final int PACKET = 4096;

  /** A thread that wakes late may catch up on this much, so a busy machine keeps the rate. */
  private static final long SLACK_NANOS = 50_000_000;

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final URI server;
  private final long bitsPerSecond;
  private long freeAt = System.nanoTime();

  SlowLink(String serverUrl, long bitsPerSecond) throws IOException {
    this.server = URI.create(serverUrl);
    this.bitsPerSecond = bitsPerSecond;
    threads.execute(this::accept);
  }

  String url() {
    return "http://127.0.0.1:" + listener.getLocalPort() + server.getPath();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }

  private void accept() {
    try {
      while (true) {
        Socket near = listener.accept();
        Socket far = new Socket(server.getHost(), server.getPort());
        near.setTcpNoDelay(true);
        threads.execute(() -> copy(near, far, false));
        threads.execute(() -> copy(far, near, true));
      }
    } catch (IOException closed) {
      return;
    }
  }

  private void copy(Socket from, Socket to, boolean slowly) {
    byte[] packet = new byte[PACKET];
    try (from;
        to) {
      InputStream input = from.getInputStream();
      for (int length = input.read(packet); length >= 0; length = input.read(packet)) {
        LockSupport.parkNanos(slowly ? reserve(length) - System.nanoTime() : 0);
        to.getOutputStream().write(packet, 0, length);
      }
    } catch (IOException hungUp) {
      return;
    }
  }

  private synchronized long reserve(int bytes) {
    freeAt =
        Math.max(freeAt, System.nanoTime() - SLACK_NANOS) + bytes * 8_000_000_000L / bitsPerSecond;
    return freeAt;
  }
}
