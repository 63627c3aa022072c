package dev.segswarm.acceptance.support;

import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Program;
import java.util.ArrayList;
import java.util.List;

/** A machine in a {@link TestNetwork}: a network namespace whose way out is {@code eth0}. */
public final class Host implements AutoCloseable {
  private final Program holder =
      Program.start(List.of("unshare", "--net", "sh", "-c", "echo ready; exec cat"));
  private final List<Program> programs = new ArrayList<>();
  private final String address;

  Host(String address) {
    this.address = address;
    Patience.await("a namespace").until(() -> holder.out().contains("ready"));
    shell("ip link set dev lo up");
  }

  /** The IPv4 address that it was given at first. */
  public String address() {
    return address;
  }

  /** Runs shell commands on this host, and gives their output. */
  public String shell(String commands) {
    return Program.run(inside(List.of("sh", "-ec", commands)));
  }

  /** Starts a program, which ends with the host. */
  public Program start(List<String> command) {
    Program program = Program.start(inside(command));
    programs.add(program);
    return program;
  }

  /** The command that runs another on this host. */
  public List<String> inside(List<String> command) {
    List<String> entered = new ArrayList<>(List.of("nsenter", "--net", "--target", id()));
    entered.addAll(command);
    return entered;
  }

  /** Drops the packets that match an nftables expression, both ways, until {@link #restore}. */
  public void cut(String match) {
    String chain = "chain %s { type filter hook %1$s priority 0; %s != lo %s drop; }; ";
    shell(
        "nft 'table inet cut { "
            + chain.formatted("input", "iifname", match)
            + chain.formatted("output", "oifname", match)
            + "}'");
  }

  public void restore() {
    shell("nft delete table inet cut");
  }

  /** What {@code ip} takes as the name of this namespace. */
  String id() {
    return String.valueOf(holder.pid());
  }

  @Override
  public void close() {
    programs.forEach(Program::close);
    holder.close();
  }
}
