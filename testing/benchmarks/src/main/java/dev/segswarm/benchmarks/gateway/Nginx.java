package dev.segswarm.benchmarks.gateway;

import dev.segswarm.benchmarks.rig.Rig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** One nginx process that serves a folder on loopback, without a log. */
final class Nginx implements AutoCloseable {
  private static final String CONFIG =
      """
      daemon off; master_process off; pid %2$d.pid;
      events {}
      http {
        access_log off; sendfile %1$s; tcp_nopush on; keepalive_requests 100000000;
        client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t;
        uwsgi_temp_path t; scgi_temp_path t;
        server { listen 127.0.0.1:%2$d; root .; }
      }
      """;

  private final Process process;
  private final int port;

  Nginx(Path folder, boolean sendfile) throws IOException, InterruptedException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Path config = folder.resolve(port + ".conf");
    Files.writeString(config, CONFIG.formatted(sendfile ? "on" : "off", port));
    String program = Files.exists(Path.of("/usr/sbin/nginx")) ? "/usr/sbin/nginx" : "nginx";
    process =
        new ProcessBuilder(program, "-e", "stderr", "-p", folder + "/", "-c", config.toString())
            .inheritIO()
            .start();
    Rig.await("nginx", Duration.ofSeconds(30), this::listens);
  }

  URI url(String file) {
    return URI.create("http://127.0.0.1:" + port + "/" + file);
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }

  private boolean listens() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
