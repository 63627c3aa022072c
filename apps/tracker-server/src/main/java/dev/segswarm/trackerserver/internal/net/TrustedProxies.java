package dev.segswarm.trackerserver.internal.net;

import io.netty.util.NetUtil;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a client's address behind the proxies that the operator named, and behind no others. */
public final class TrustedProxies {
  /** Some load balancers append the client's port. */
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[\\d.]+):\\d+");

  private record Prefix(byte[] address, int bits) {
    boolean contains(byte[] other) {
      if (other.length != address.length) {
        return false;
      }
      for (int bit = 0; bit < bits; bit++) {
        if (((address[bit / 8] ^ other[bit / 8]) & 0x80 >> bit % 8) != 0) {
          return false;
        }
      }
      return true;
    }
  }

  private final List<Prefix> prefixes;

  /** Takes addresses and CIDR ranges. */
  public TrustedProxies(List<String> ranges) {
    prefixes = ranges.stream().map(TrustedProxies::prefix).toList();
  }

  /**
   * Each proxy appends the address it heard from, so the last entry that is not a trusted proxy is
   * the client. Anything before that is the client's own invention.
   */
  byte[] client(byte[] remote, List<String> forwardedFor) {
    String[] hops = String.join(",", forwardedFor).split(",", -1);
    byte[] address = remote;
    for (int i = hops.length - 1; i >= 0 && trusts(address); i--) {
      var withPort = WITH_PORT.matcher(hops[i].strip());
      byte[] previous = parse(withPort.matches() ? withPort.group(1) : hops[i].strip());
      if (previous == null) {
        break;
      }
      address = previous;
    }
    return address;
  }

  public boolean trusts(byte[] address) {
    return prefixes.stream().anyMatch(prefix -> prefix.contains(address));
  }

  private static Prefix prefix(String range) {
    String[] parts = range.strip().split("/", 2);
    byte[] address = parse(parts[0]);
    if (address != null && (parts.length == 1 || parts[1].matches("\\d{1,3}"))) {
      int bits = parts.length == 1 ? address.length * 8 : Integer.parseInt(parts[1]);
      if (bits <= address.length * 8) {
        return new Prefix(address, bits);
      }
    }
    throw new IllegalArgumentException(
        "A trusted address must be an IP address or a range such as 10.0.0.0/8, not '"
            + range
            + "'");
  }

  /** Never asks DNS. An IPv4 address mapped into IPv6 comes back as IPv4. */
  private static byte @Nullable [] parse(String text) {
    var address = NetUtil.createInetAddressFromIpAddressString(text);
    return address == null ? null : address.getAddress();
  }
}
