package dev.segswarm.trackerclient.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.segswarm.common.internal.Urls;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.util.Base64;

/** Has an HTTP proxy connect a socket to a tracker (RFC 9110, CONNECT). */
final class HttpTunnel {
  private static final int MAX_REPLY_BYTES = 16 * 1024;

  private HttpTunnel() {}

  static int portOf(URI proxy) {
    return proxy.getPort() < 0 ? 80 : proxy.getPort();
  }

  /** Blocks until the socket, which is connected to the proxy, leads to the tracker. */
  static void open(Socket socket, URI proxy, TrackerAddress tracker) throws IOException {
    String target = tracker.host() + ":" + tracker.port();
    String request = "CONNECT " + target + " HTTP/1.1\r\nHost: " + target + "\r\n";
    if (proxy.getRawUserInfo() != null) {
      byte[] login = Urls.decodeBytes(proxy.getRawUserInfo());
      request += "Proxy-Authorization: Basic " + Base64.getEncoder().encodeToString(login) + "\r\n";
    }
    socket.getOutputStream().write((request + "\r\n").getBytes(ISO_8859_1));
    String status = readHead(socket.getInputStream()).lines().findFirst().orElse("");
    if (!status.matches("HTTP/1\\.\\d 2\\d\\d.*")) {
      throw new IOException("the proxy " + proxy.getHost() + " refused: " + status);
    }
  }

  /** One byte at a time, since what follows the head is the tracker's. */
  private static String readHead(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
      int next = in.read();
      if (next < 0 || head.length() == MAX_REPLY_BYTES) {
        throw new IOException("the proxy gave no whole answer to CONNECT");
      }
      head.append((char) next);
    }
    return head.toString();
  }
}
