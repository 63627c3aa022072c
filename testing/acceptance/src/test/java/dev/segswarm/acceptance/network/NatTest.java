package dev.segswarm.acceptance.network;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Host;
import dev.segswarm.acceptance.support.TestNetwork;
import dev.segswarm.acceptance.support.TestNetwork.Nat;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Isolated
class NatTest {
  @AutoClose private final TestNetwork network = new TestNetwork();
  @TempDir private Path folder;

  @Test
  void stunJoinsTwoPeersBehindNats() {
    String stun = "stun:" + coturn();
    Host router = network.publicHost();
    LinkEnd first = LinkEnd.on(network.behind(router, Nat.CONE), stun);
    LinkEnd second = LinkEnd.on(behind(Nat.CONE), stun);

    first.connectTo(second);

    assertThat(first.heard("description")).containsPattern(router.address() + " \\d+ typ srflx");
    assertThat(second.heard("open")).startsWith(router.address() + ":");
  }

  @Test
  void turnJoinsPeersThatStunCannot() {
    String server = coturn();
    LinkEnd relayed = LinkEnd.on(behind(Nat.SYMMETRIC), "turn:alice:hunter2@" + server);
    LinkEnd other = LinkEnd.on(behind(Nat.SYMMETRIC), "stun:" + server);

    relayed.connectTo(other);

    assertThat(other.heard("open")).startsWith(server + ":");
  }

  @Test
  void relayOnlyShowsNoAddressOfOursEvenWhereUdpIsBlocked() {
    String server = coturn();
    Host router = network.publicHost();
    Host inside = network.behind(router, Nat.CONE);
    inside.cut("meta l4proto udp");
    LinkEnd hidden =
        LinkEnd.on(inside, "turn:alice:hunter2@" + server + "?transport=tcp", "relay-only");
    LinkEnd other = LinkEnd.on(network.publicHost());

    hidden.connectTo(other);

    assertThat(hidden.heard("description"))
        .contains("typ relay")
        .doesNotContain(inside.address(), router.address(), "alice", "hunter2");
    assertThat(other.heard("open")).startsWith(server + ":");
  }

  @Test
  void relayOnlySendsThePeerNoPacketOfItsOwn() {
    String server = coturn();
    Host ours = network.publicHost();
    Host theirs = network.publicHost();
    theirs.shell(
        "nft 'table ip watch { chain in { type filter hook input priority 0; ip saddr "
            + (ours.address() + " counter; }; }'"));
    LinkEnd hidden =
        LinkEnd.on(ours, "stun:" + server, "turn:alice:hunter2@" + server, "relay-only");

    LinkEnd.on(theirs).connectTo(hidden);

    assertThat(hidden.heard("description")).doesNotContain(ours.address());
    assertThat(theirs.shell("nft list table ip watch")).contains("packets 0 ");
  }

  @Test
  void aWrongTurnPasswordIsReportedWithoutBeingShown() {
    LinkEnd end = LinkEnd.on(network.publicHost(), "turn:alice:letmein@" + coturn(), "relay-only");

    end.program().type("offer ");

    assertThat(end.heard("closed")).contains("no TURN server granted a relay");
    Patience.await("the warning")
        .until(() -> end.program().err().contains("refused the user name"));
    assertThat(end.program().out() + end.program().err()).doesNotContain("letmein");
  }

  @Test
  void aServerBehindForwardedPortsIsReachedAtItsAdvertisedAddress() {
    Host router = network.publicHost();
    Host inside = network.behind(router, Nat.CONE, "40000-40009");
    LinkEnd server = LinkEnd.on(inside, router.address(), "40000-40009");
    LinkEnd viewer = LinkEnd.on(behind(Nat.SYMMETRIC));

    viewer.connectTo(server);

    assertThat(server.heard("description")).doesNotContain(inside.address());
    assertThat(viewer.heard("open")).matches(router.address() + ":4000\\d");
  }

  @Test
  void peersWithOnlyIpv6Connect() {
    LinkEnd first = LinkEnd.on(ipv6Host("2001:db8::a"));
    LinkEnd second = LinkEnd.on(ipv6Host("2001:db8::b"), "2001:db8::b", "41000-41009");

    second.connectTo(first);

    assertThat(first.heard("open")).matches("\\[2001:db8:[0:]+b]:4100\\d");
  }

  @Test
  void aPeerThatVanishesWithoutAWordIsNoticed() {
    Host leaving = network.publicHost();
    LinkEnd staying = LinkEnd.on(network.publicHost());
    staying.connectTo(LinkEnd.on(leaving));

    leaving.cut("");

    assertThat(staying.heard("closed")).isEqualTo("the peer stopped answering");
  }

  private Host behind(Nat nat) {
    return network.behind(network.publicHost(), nat);
  }

  private Host ipv6Host(String address) {
    Host host = network.publicHost();
    host.shell("ip -4 address flush dev eth0; ip address add " + address + "/64 dev eth0 nodad");
    return host;
  }

  /** Starts a STUN and TURN server, and gives its address. */
  private String coturn() {
    Host host = network.publicHost();
    Coturn.start(host, folder, "--no-tls --lt-cred-mech --user=alice:hunter2");
    return host.address();
  }
}
