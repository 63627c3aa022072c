package dev.segswarm.cli;

import dev.segswarm.transport.RtcConfig;
import dev.segswarm.transport.TurnServer;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The options that say how WebRTC reaches peers. */
final class RtcOptions {
  private static final String NONE = "none";

  @Option(
      names = "--stun",
      paramLabel = "URL|none",
      converter = StunUrl.class,
      description = "A STUN server. Repeats. Default: two public ones.")
  private List<String> stun = new ArrayList<>();

  @Option(
      names = "--turn",
      paramLabel = "URL",
      description = "A TURN relay, as turn:[USER:PASSWORD@]HOST[:PORT]. Repeats.")
  private List<String> turn = new ArrayList<>();

  @Option(names = "--turn-user", paramLabel = "NAME", description = "For relays that name none.")
  private @Nullable String turnUser;

  @Option(
      names = "--turn-password",
      paramLabel = "SECRET",
      description = "Better given as SEGSWARM_TURN_PASSWORD, where other users cannot see it.")
  private @Nullable String turnPassword;

  @Option(
      names = "--relay-only",
      description = "Use only TURN, so that peers see no address of this machine.")
  private boolean relayOnly;

  @Option(
      names = "--udp-ports",
      paramLabel = "FROM-TO",
      converter = PortRange.Converter.class,
      description = "The local UDP ports that peer connections may use.")
  private @Nullable PortRange ports;

  @Option(
      names = "--advertise",
      paramLabel = "ADDRESS",
      converter = Address.class,
      description = "The public address to offer peers, behind one-to-one NAT.")
  private @Nullable InetAddress advertised;

  /**
   * @param expectsRelays whether an operator's tracker may name TURN servers
   */
  RtcConfig config(boolean expectsRelays) {
    if (stun.contains(NONE) && stun.size() > 1) {
      throw new IllegalArgumentException("--stun none cannot be combined with a STUN server");
    }
    if (relayOnly && turn.isEmpty() && !expectsRelays) {
      throw new IllegalArgumentException("--relay-only needs a relay; name one with --turn");
    }
    RtcConfig.Builder config =
        RtcConfig.defaults().toBuilder().relayOnly(relayOnly).expectsRelays(expectsRelays);
    if (!stun.isEmpty()) {
      config.stunServers(stun.contains(NONE) ? List.of() : stun);
    }
    config.turnServers(turn.stream().map(this::relay).toList());
    if (ports != null) {
      config.portRange(ports.from, ports.to);
    }
    if (advertised != null) {
      config.advertisedAddress(advertised);
    }
    return config.build();
  }

  private TurnServer relay(String url) {
    if (url.contains("@")) {
      return TurnServer.parse(url);
    }
    if (turnUser == null || turnPassword == null) {
      throw new IllegalArgumentException(
          "--turn needs USER:PASSWORD@ in its URL, or --turn-user and --turn-password");
    }
    return TurnServer.of(url, turnUser, turnPassword);
  }

  static final class StunUrl implements ITypeConverter<String> {
    @Override
    public String convert(String url) {
      return url.equalsIgnoreCase(NONE)
          ? NONE
          : SwarmOptions.checked(url, () -> RtcConfig.builder().stunServers(List.of(url)));
    }
  }

  static final class Address implements ITypeConverter<InetAddress> {
    @Override
    public InetAddress convert(String text) {
      try {
        return InetAddress.getByName(text.strip());
      } catch (UnknownHostException e) {
        throw Converters.bad(text, "an IP address or a known host");
      }
    }
  }

  record PortRange(int from, int to) {
    static final class Converter implements ITypeConverter<PortRange> {
      @Override
      public PortRange convert(String text) {
        Matcher ends = Pattern.compile("(\\d{1,5}) *[-:] *(\\d{1,5})").matcher(text.strip());
        if (!ends.matches()) {
          throw Converters.bad(text, "a range of ports such as 50000-50999");
        }
        int from = Integer.parseInt(ends.group(1));
        int to = Integer.parseInt(ends.group(2));
        SwarmOptions.checked(text, () -> RtcConfig.builder().portRange(from, to));
        return new PortRange(from, to);
      }
    }
  }
}
