package dev.segswarm.core.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** An origin on loopback that sends exactly what a test tells it to, right or wrong. */
final class RawServer implements AutoCloseable {
  interface Script {
    void answer(Exchange exchange) throws Exception;
  }

  record Exchange(String target, Map<String, String> headers, Socket socket) {
    String header(String name) {
      return headers.get(name);
    }

    void head(int status, String... lines) throws IOException {
      String fields = lines.length == 0 ? "" : String.join("\r\n", lines) + "\r\n";
      write(("HTTP/1.1 " + status + " X\r\n" + fields + "\r\n").getBytes(UTF_8));
    }

    void send(int status, byte[] body, String... lines) throws IOException {
      String[] all = Arrays.copyOf(lines, lines.length + 1);
      all[lines.length] = "Content-Length: " + body.length;
      head(status, all);
      write(body);
    }

    void redirect(String location) throws IOException {
      send(302, new byte[3], "Location: " + location);
    }

    void write(byte[] bytes) throws IOException {
      socket.getOutputStream().write(bytes);
    }

    void chunk(byte[] bytes) throws IOException {
      write((Integer.toHexString(bytes.length) + "\r\n").getBytes(UTF_8));
      write(bytes);
      write("\r\n".getBytes(UTF_8));
    }
  }

  final List<Exchange> log = new CopyOnWriteArrayList<>();
  final AtomicInteger open = new AtomicInteger();

  private final ServerSocket listener;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final Script script;

  RawServer(ServerSocket listener, Script script) throws IOException {
    this.listener = listener;
    this.script = script;
    listener.bind(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0));
    background(this::accept);
  }

  String url(String path) {
    return "http://127.0.0.1:" + listener.getLocalPort() + path;
  }

  InetSocketAddress address() {
    return (InetSocketAddress) listener.getLocalSocketAddress();
  }

  int connections() {
    return sockets.size();
  }

  Exchange last() {
    return log.get(log.size() - 1);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        socket.setTcpNoDelay(true);
        sockets.add(socket);
        open.incrementAndGet();
        background(() -> serve(socket));
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void serve(Socket socket) {
    try (socket) {
      var in = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      for (String first = in.readLine(); first != null; first = in.readLine()) {
        Map<String, String> headers = new HashMap<>();
        for (String line = in.readLine(); !line.isEmpty(); line = in.readLine()) {
          String[] parts = line.split(": ", 2);
          headers.merge(parts[0].toLowerCase(Locale.ROOT), parts[1], (a, b) -> a + "\n" + b);
        }
        Exchange exchange = new Exchange(first.split(" ")[1], headers, socket);
        log.add(exchange);
        script.answer(exchange);
      }
    } catch (Exception hungUp) {
      System.out.println("A connection ended: " + hungUp);
    } finally {
      open.decrementAndGet();
    }
  }

  private static void background(Runnable work) {
    Thread thread = new Thread(work, "raw-server");
    thread.setDaemon(true);
    thread.start();
  }
}
