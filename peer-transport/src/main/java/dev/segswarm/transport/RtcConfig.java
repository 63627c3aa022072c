package dev.segswarm.transport;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How WebRTC finds a way to peers. Immutable. */
public final class RtcConfig {
  private static final RtcConfig DEFAULTS =
      builder()
          .stunServers(List.of("stun:stun.l.google.com:19302", "stun:global.stun.twilio.com:3478"))
          .build();
  private static final RtcConfig WITHOUT_SERVERS = builder().build();
  private static final RtcConfig LOOPBACK =
      builder().advertisedAddress(InetAddress.getLoopbackAddress()).build();

  private final List<String> stunServers;
  private final List<TurnServer> turnServers;
  private final boolean relayOnly;
  private final boolean expectsRelays;
  private final int minPort;
  private final int maxPort;
  private final @Nullable InetAddress advertisedAddress;

  private RtcConfig(Builder builder) {
    stunServers = builder.stunServers;
    turnServers = builder.turnServers;
    relayOnly = builder.relayOnly;
    expectsRelays = builder.expectsRelays;
    minPort = builder.minPort;
    maxPort = builder.maxPort;
    advertisedAddress = builder.advertisedAddress;
  }

  /** Public STUN servers, and no TURN. */
  public static RtcConfig defaults() {
    return DEFAULTS;
  }

  /** No STUN or TURN: peers are offered this machine's own addresses. */
  public static RtcConfig withoutServers() {
    return WITHOUT_SERVERS;
  }

  /**
   * For a swarm on one machine, with or without a network: peers are offered the loopback address
   * alone, and no other address of theirs is tried.
   */
  public static RtcConfig loopback() {
    return LOOPBACK;
  }

  /** A builder that starts from {@link #withoutServers}. */
  public static Builder builder() {
    return new Builder();
  }

  /** A builder that starts from this configuration. */
  public Builder toBuilder() {
    Builder builder = new Builder();
    builder.stunServers = stunServers;
    builder.turnServers = turnServers;
    builder.relayOnly = relayOnly;
    builder.expectsRelays = expectsRelays;
    builder.minPort = minPort;
    builder.maxPort = maxPort;
    builder.advertisedAddress = advertisedAddress;
    return builder;
  }

  /** The STUN servers' URLs. */
  public List<String> stunServers() {
    return stunServers;
  }

  /** The TURN servers. */
  public List<TurnServer> turnServers() {
    return turnServers;
  }

  /** Whether all traffic goes through TURN, so that peers see no address of this machine. */
  public boolean relayOnly() {
    return relayOnly;
  }

  /** Whether TURN servers are to come from an operator's tracker. */
  public boolean expectsRelays() {
    return expectsRelays;
  }

  /** The lowest local UDP port, or 0 if the system chooses. */
  public int minPort() {
    return minPort;
  }

  /** The highest local UDP port, or 0 if the system chooses. */
  public int maxPort() {
    return maxPort;
  }

  /** The address that peers are offered in place of this machine's own. */
  public Optional<InetAddress> advertisedAddress() {
    return Optional.ofNullable(advertisedAddress);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RtcConfig that
        && stunServers.equals(that.stunServers)
        && turnServers.equals(that.turnServers)
        && relayOnly == that.relayOnly
        && expectsRelays == that.expectsRelays
        && minPort == that.minPort
        && maxPort == that.maxPort
        && Objects.equals(advertisedAddress, that.advertisedAddress);
  }

  @Override
  public int hashCode() {
    return Objects.hash(stunServers, turnServers, relayOnly, minPort, maxPort, advertisedAddress);
  }

  /** Every setting except TURN credentials. */
  @Override
  public String toString() {
    return "RtcConfig[stun="
        + stunServers
        + ", turn="
        + turnServers
        + (relayOnly ? ", relay only" : "")
        + (minPort == 0 ? "" : ", ports=" + minPort + "-" + maxPort)
        + (advertisedAddress == null ? "" : ", advertise=" + advertisedAddress.getHostAddress())
        + "]";
  }

  /** Builds an {@link RtcConfig}. A bad value is refused with {@link IllegalArgumentException}. */
  public static final class Builder {
    private static final int MAX_SERVERS = 15;

    private List<String> stunServers = List.of();
    private List<TurnServer> turnServers = List.of();
    private boolean relayOnly;
    private boolean expectsRelays;
    private int minPort;
    private int maxPort;
    private @Nullable InetAddress advertisedAddress;

    private Builder() {}

    /** Replaces the STUN servers, each given as {@code stun:HOST[:PORT]} or {@code HOST[:PORT]}. */
    public Builder stunServers(List<String> urls) {
      List<String> checked = new ArrayList<>();
      for (String url : urls) {
        checked.add(IceUrls.stun(url));
      }
      stunServers = bounded("stunServers", checked);
      return this;
    }

    /** Replaces the TURN servers. */
    public Builder turnServers(List<TurnServer> servers) {
      turnServers = bounded("turnServers", servers);
      return this;
    }

    /** Sends all traffic through TURN, so that peers see no address of this machine. */
    public Builder relayOnly(boolean relayOnly) {
      this.relayOnly = relayOnly;
      return this;
    }

    /** Lets {@link #relayOnly} do without a TURN server, since an operator's tracker names them. */
    public Builder expectsRelays(boolean expected) {
      expectsRelays = expected;
      return this;
    }

    /**
     * Binds only these UDP ports, both ends included. Each open or pending link takes one port on
     * each local address, or two in all with an advertised address.
     */
    public Builder portRange(int minPort, int maxPort) {
      if (minPort < 1 || minPort > maxPort || maxPort > 65535) {
        throw new IllegalArgumentException(
            "portRange must run upwards within 1-65535, but is " + minPort + "-" + maxPort);
      }
      this.minPort = minPort;
      this.maxPort = maxPort;
      return this;
    }

    /**
     * Offers peers this address in place of the machine's own, for a server to which its UDP ports
     * are forwarded unchanged.
     */
    public Builder advertisedAddress(InetAddress address) {
      if (address.isAnyLocalAddress() || address.isMulticastAddress()) {
        throw new IllegalArgumentException(
            "advertisedAddress must be one that peers can reach this machine at, but is "
                + address.getHostAddress());
      }
      advertisedAddress = address;
      return this;
    }

    /** The configuration. */
    public RtcConfig build() {
      if (relayOnly && turnServers.isEmpty() && !expectsRelays) {
        throw new IllegalArgumentException("relayOnly needs a TURN server");
      }
      if (relayOnly && advertisedAddress != null) {
        throw new IllegalArgumentException(
            "relayOnly hides this machine's addresses, so it cannot go with advertisedAddress");
      }
      return new RtcConfig(this);
    }

    private static <T> List<T> bounded(String setting, List<T> servers) {
      if (servers.size() > MAX_SERVERS) {
        throw new IllegalArgumentException(
            setting + " takes at most " + MAX_SERVERS + " servers, but got " + servers.size());
      }
      return List.copyOf(servers);
    }
  }
}
