package dev.segswarm.transport.internal.link;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An ICE candidate whose address is a number (RFC 8839).
 *
 * @param head the foundation, component, transport and priority
 */
record Candidate(String head, InetAddress address, int port, String type) {
  static final String HOST = "host";

  private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final Pattern FORM =
      Pattern.compile(
          "(?:a=)?candidate:(\\S+ \\d+ [A-Za-z]+ \\d+) "
              + ("(" + OCTET + "(?:\\." + OCTET + "){3}|[0-9A-Fa-f]*:[0-9A-Fa-f:.]+)")
              + " (\\d{1,5}) typ (\\w+)(?: .*)?");

  /** Null if the line is malformed or names a host, which is never looked up. */
  static @Nullable Candidate parse(String line) {
    Matcher parts = FORM.matcher(line.strip());
    if (!parts.matches()) {
      return null;
    }
    String address = parts.group(2);
    int port = Integer.parseInt(parts.group(3));
    try {
      InetAddress parsed =
          InetAddress.getByName(address.contains(":") ? "[" + address + "]" : address);
      return port > 65535 ? null : new Candidate(parts.group(1), parsed, port, parts.group(4));
    } catch (UnknownHostException malformed) {
      return null;
    }
  }

  /** How far a link with these candidates can be reached from. */
  static Reach reachOf(List<Candidate> candidates) {
    boolean local = candidates.stream().allMatch(Candidate::isPrivateHost);
    return new Reach(local ? Reach.Scope.LOCAL : Reach.Scope.PUBLIC, "");
  }

  private boolean isPrivateHost() {
    byte[] bytes = address.getAddress();
    boolean uniqueLocal = bytes.length == 16 && (bytes[0] & 0xfe) == 0xfc;
    boolean carrierNat = bytes.length == 4 && bytes[0] == 100 && (bytes[1] & 0xc0) == 64;
    return type.equals(HOST)
        && (uniqueLocal
            || carrierNat
            || address.isSiteLocalAddress()
            || address.isLinkLocalAddress()
            || address.isLoopbackAddress());
  }

  Candidate asHost(InetAddress replacement) {
    return new Candidate(head, replacement, port, HOST);
  }

  /** The SDP line. It leaves out the local address that a reflexive or relayed one stands for. */
  String line() {
    String number = address.getHostAddress().replaceFirst("%.*", "");
    String related = type.equals(HOST) ? "" : " raddr 0.0.0.0 rport 0";
    return "a=candidate:" + head + " " + number + " " + port + " typ " + type + related;
  }
}
