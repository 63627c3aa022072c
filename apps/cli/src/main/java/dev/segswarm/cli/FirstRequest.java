package dev.segswarm.cli;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import org.slf4j.LoggerFactory;

/** A server's first request takes many times as long as later ones, so it should be no player's. */
final class FirstRequest {
  private static final int TIMEOUT_MILLIS = 5000;

  private FirstRequest() {}

  /** Asks the gateway for the head of a URL of its own, on another thread. */
  static void send(URI own) {
    Thread thread = new Thread(() -> ask(own), "segswarm-warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  private static void ask(URI own) {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(new InetSocketAddress(own.getHost(), own.getPort()), TIMEOUT_MILLIS);
      socket.setSoTimeout(TIMEOUT_MILLIS);
      String request = "HEAD " + own.getRawPath() + " HTTP/1.0\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
      socket.getInputStream().readAllBytes();
    } catch (IOException e) {
      LoggerFactory.getLogger(FirstRequest.class)
          .debug("The gateway was not warmed up: {}", e.toString());
    }
  }
}
