package dev.segswarm.acceptance.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

@Isolated
class DemoTest {
  /** Gives a new namespace a way out, runs a command, and prints how many packets took that way. */
  private static final String WATCHED =
      """
      PATH=$PATH:/usr/sbin:/sbin
      ip link set dev lo up
      ip link add name out0 type veth peer name out1
      ip address add 10.77.0.1/24 dev out0
      ip link set dev out0 up
      ip link set dev out1 up
      ip route add default dev out0
      nft 'table inet watch { chain out { type filter hook output priority 0;
        oifname != lo meta l4proto { tcp, udp } counter; }; }'
      "$@"
      nft list table inet watch | grep -o 'packets [0-9]*' >&2
      """;

  @Test
  void twentySecondsEndWithAnOffloadAboveHalfAndNothingLeavesLoopback() {
    List<String> command = new ArrayList<>(List.of("unshare", "--net", "sh", "-ec", WATCHED, "sh"));
    command.addAll(Segswarm.command(List.of("demo", "--seconds", "20")));

    try (Program demo = Program.start(command)) {
      assertThat(demo.exitCode()).as(demo.toString()).isZero();

      List<String> lines = demo.out().lines().toList();
      String last = lines.get(lines.size() - 1);
      assertThat(last).matches("offload \\d\\d\\.\\d%");
      assertThat(Double.parseDouble(last.replaceAll("[^\\d.]", "")))
          .as(demo.out())
          .isGreaterThan(50);
      assertThat(lines.get(0)).isEqualTo("Dashboard  http://127.0.0.1:8080/");
      assertThat(demo.out()).contains("viewers 8").doesNotContain("\033");
      assertThat(demo.err()).isEqualTo("packets 0\n");
    }
  }

  @Test
  void inATerminalItRedrawsATableAndTakesAFreePortIfTheUsualIsBusy() throws IOException {
    List<String> command =
        new ArrayList<>(Segswarm.command(List.of("demo", "--seconds", "1", "--viewers", "1")));
    command.add(1, "-Dsegswarm.stdout.terminal=true");
    command.addAll(0, List.of("env", "TERM=xterm"));

    try (ServerSocket busy = new ServerSocket(8080, 1, InetAddress.getLoopbackAddress());
        Program demo = Program.start(command)) {
      assertThat(demo.exitCode()).as(demo.toString()).isZero();
      assertThat(demo.out())
          .startsWith("Dashboard  http://127.0.0.1:")
          .doesNotContain(":8080/")
          .contains("share from peers\033[K\n")
          .matches("(?s).*offload \\d+\\.\\d%\n");
    }
  }

  @Test
  void aBusyPortThatWasAskedForIsOneLine() throws IOException {
    try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Program demo = Segswarm.start("demo", "--port", String.valueOf(busy.getLocalPort()))) {
      assertThat(demo.exitCode()).isEqualTo(1);
      assertThat(demo.err()).hasLineCount(1).contains("port " + busy.getLocalPort());
    }
  }
}
