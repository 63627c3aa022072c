package dev.segswarm.acceptance.support;

import dev.segswarm.fixtures.Program;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A small internet of network namespaces on one bridge, which the test's own process joins at
 * {@link #HUB}. Only for {@link Isolated} tests, where it leads nowhere else.
 */
public final class TestNetwork implements AutoCloseable {
  public static final String HUB = "10.99.0.1";

  /** The kernel frees a dead namespace's interfaces late, so their names are not used again. */
  private static final AtomicInteger PORTS = new AtomicInteger();

  /** How a NAT maps ports. */
  public enum Nat {
    /** One public port for each socket, which STUN can discover. */
    CONE("masquerade"),
    /** Another port for each destination, which defeats STUN. */
    SYMMETRIC("masquerade fully-random");

    private final String rule;

    Nat(String rule) {
      this.rule = rule;
    }
  }

  private final List<Host> hosts = new ArrayList<>();

  public TestNetwork() {
    shell(
        "ip link add name hub address 02:00:00:00:00:01 type bridge;"
            + (" ip address add " + HUB + "/24 dev hub; ip link set dev hub up"));
  }

  /** A host that all others can reach. */
  public Host publicHost() {
    Host host = new Host("10.99.0." + (hosts.size() + 10));
    hosts.add(host);
    String port = "port" + PORTS.incrementAndGet();
    shell("ip link add name " + port + " type veth peer name eth0 netns " + host.id());
    shell("ip link set dev " + port + " master hub up");
    bringUp(host, HUB);
    return host;
  }

  /** A host behind a router, which lets in only replies, and UDP to the forwarded ports. */
  public Host behind(Host router, Nat nat, String... forwardedPorts) {
    String subnet = "192.168." + hosts.size() + ".";
    Host host = new Host(subnet + 2);
    hosts.add(host);
    StringBuilder forwarding = new StringBuilder();
    for (String ports : forwardedPorts) {
      forwarding.append("iifname eth0 udp dport " + ports + " dnat to " + host.address() + ";");
    }
    router.shell(
        """
        ip link add name lan type veth peer name eth0 netns %s
        ip address add %s1/24 dev lan
        ip link set dev lan up
        echo 1 > /proc/sys/net/ipv4/ip_forward
        nft 'table ip router {
          chain leaving { type nat hook postrouting priority 100; oifname eth0 %s; }
          chain arriving { type nat hook prerouting priority -100; %s }
          chain unasked { type filter hook input priority 0; iifname eth0 drop; }
        }'
        """
            .formatted(host.id(), subnet, nat.rule, forwarding));
    bringUp(host, subnet + 1);
    return host;
  }

  @Override
  public void close() {
    hosts.forEach(Host::close);
    shell("ip link delete dev hub");
  }

  private static void bringUp(Host host, String gateway) {
    host.shell(
        "ip address add %s/24 dev eth0; ip link set dev eth0 up; ip route add default via %s"
            .formatted(host.address(), gateway));
  }

  private static void shell(String commands) {
    Program.run(List.of("sh", "-ec", commands));
  }
}
