package dev.segswarm.acceptance.network;

import dev.segswarm.acceptance.support.Host;
import dev.segswarm.fixtures.Patience;
import java.nio.file.Path;
import java.util.List;

/** A real STUN and TURN server on a test host. */
final class Coturn {
  private Coturn() {}

  /**
   * Returns once it listens on port 3478, which takes TLS too if the flags name a certificate.
   *
   * @param flags those for logins and TLS, parted by spaces
   */
  static void start(Host host, Path folder, String flags) {
    String usual =
        "turnserver -n --no-cli --no-dtls --realm=test --relay-threads=1 --log-file=stdout"
            + " --pidfile=%s/pid --db=%1$s/db --listening-ip=%s ";
    host.start(List.of((usual.formatted(folder, host.address()) + flags).split(" ")));
    Patience.await("coturn")
        .until(
            () ->
                host.shell("ss -Hltn").contains(":3478")
                    && host.shell("ss -Hlun").contains(":3478"));
  }
}
