package dev.segswarm.transport.internal.link;

import dev.onvoid.webrtc.PortAllocatorConfig;
import dev.onvoid.webrtc.RTCConfiguration;
import dev.onvoid.webrtc.RTCIceServer;
import dev.onvoid.webrtc.RTCIceTransportPolicy;
import dev.segswarm.transport.RtcConfig;
import dev.segswarm.transport.TurnServer;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies an {@link RtcConfig}: which sockets are bound, and which addresses are shown or tried.
 */
final class IcePolicy implements AutoCloseable {
  private final RtcConfig config;
  private final @Nullable InetAddress advertised;
  private final @Nullable PortReflector reflector;
  private final Map<String, TlsTunnel> tunnels = new HashMap<>();
  private List<TurnServer> handedOut = List.of();

  IcePolicy(RtcConfig config) throws IOException {
    this.config = config;
    advertised = config.advertisedAddress().orElse(null);
    reflector = advertised == null ? null : new PortReflector(advertised);
  }

  RTCConfiguration nativeConfiguration() {
    RTCConfiguration result = new RTCConfiguration();
    PortAllocatorConfig ports = new PortAllocatorConfig(config.minPort(), config.maxPort(), 0);
    // Listening on TCP would double the sockets of every offer. TURN over TCP is not affected.
    ports.setDisableTcp(true);
    if (reflector != null) {
      // An advertised address belongs to no interface, so the socket is bound to all of them.
      ports.setDisableAdapterEnumeration(true).setEnableAnyAddressPorts(true);
      result.iceServers.add(server(reflector.url()));
    }
    result.portAllocatorConfig = ports;
    if (config.relayOnly()) {
      result.iceTransportPolicy = RTCIceTransportPolicy.RELAY;
    } else {
      config.stunServers().forEach(url -> result.iceServers.add(server(url)));
    }
    for (TurnServer turn :
        Stream.concat(config.turnServers().stream(), handedOut.stream()).toList()) {
      RTCIceServer server = server(plainUrl(turn.url()));
      server.username = turn.username();
      server.password = turn.password();
      result.iceServers.add(server);
    }
    return result;
  }

  /** Replaces the relays that a tracker has handed out, and says whether their URLs are new. */
  boolean useRelays(List<TurnServer> relays) {
    boolean same = urls(relays).equals(urls(handedOut));
    handedOut = relays;
    return !same;
  }

  /** A server's URL as it was configured, from the one that WebRTC reports. */
  String configuredUrl(String reported) {
    return tunnels.entrySet().stream()
        .filter(tunnel -> tunnel.getValue().url().equals(reported))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(reported);
  }

  /** Whether making an offer contacts no server and takes no port from a limited range. */
  boolean offersAreFree() {
    return config.stunServers().isEmpty()
        && config.turnServers().isEmpty()
        && !config.expectsRelays()
        && config.minPort() == 0;
  }

  /** The form in which a local candidate is shown to peers, or null if it is hidden. */
  @Nullable Candidate show(Candidate own) {
    boolean local = own.type().equals(Candidate.HOST) || own.address().isLoopbackAddress();
    if (advertised == null || !local || own.type().equals("relay")) {
      return own;
    }
    return own.address().getClass() == advertised.getClass() ? own.asHost(advertised) : null;
  }

  /** Whether packets may be sent to a peer's candidate. */
  boolean tries(Candidate theirs) {
    InetAddress address = theirs.address();
    if (advertised != null && advertised.isLoopbackAddress()) {
      return address.isLoopbackAddress();
    }
    return !address.isMulticastAddress() && !address.isAnyLocalAddress();
  }

  /** Why there might be no candidate at all. */
  String withoutCandidates() {
    if (config.relayOnly()) {
      return "no TURN server granted a relay; check its address and credentials";
    }
    return config.minPort() == 0
        ? "this machine has no network address"
        : "this machine has no network address, or no free UDP port in "
            + (config.minPort() + "-" + config.maxPort());
  }

  @Override
  public void close() {
    tunnels.values().forEach(TlsTunnel::close);
    if (reflector != null) {
      reflector.close();
    }
  }

  private String plainUrl(String url) {
    return url.startsWith("turns:") ? tunnels.computeIfAbsent(url, TlsTunnel::new).url() : url;
  }

  private static List<String> urls(List<TurnServer> servers) {
    return servers.stream().map(TurnServer::url).toList();
  }

  private static RTCIceServer server(String url) {
    RTCIceServer server = new RTCIceServer();
    server.urls = List.of(url);
    return server;
  }
}
