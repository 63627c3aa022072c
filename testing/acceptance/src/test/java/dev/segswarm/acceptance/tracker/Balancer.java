package dev.segswarm.acceptance.tracker;

import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A TCP load balancer on loopback that gives each connection to the first node that accepts it. */
final class Balancer implements AutoCloseable {
  private final ServerSocket front = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final int[] nodePorts;

  Balancer(int... nodePorts) throws IOException {
    this.nodePorts = nodePorts;
    threads.submit(
        () -> {
          while (true) {
            Socket client = front.accept();
            threads.submit(() -> relay(client));
          }
        });
  }

  String url() {
    return "ws://" + Ports.LOOPBACK + ":" + front.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    front.close();
    threads.shutdown();
  }

  private long relay(Socket client) throws IOException {
    try (client;
        Socket node = dial(0)) {
      threads.submit(() -> copy(client, node));
      return copy(node, client);
    }
  }

  private Socket dial(int index) throws IOException {
    try {
      return new Socket(Ports.LOOPBACK, nodePorts[index]);
    } catch (IOException down) {
      if (index + 1 == nodePorts.length) {
        throw down;
      }
      return dial(index + 1);
    }
  }

  private static long copy(Socket from, Socket to) throws IOException {
    try (from;
        to) {
      return from.getInputStream().transferTo(to.getOutputStream());
    }
  }
}
