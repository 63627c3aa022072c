package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.HttpUrls;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Tells public hosts from those in private networks. It looks names up, so only workers may call
 * it. The client then finds the same answer in the JVM's cache of names.
 */
final class AddressGuard {
  private static final int MAX_REMEMBERED = 10_000;

  private final Predicate<InetAddress> privateAddress;

  /**
   * Hosts that were once public. They stay so, because their owner could otherwise gain trust by
   * pointing the name at a private address later.
   */
  private final Set<String> publicHosts = new LinkedHashSet<>();

  AddressGuard(Predicate<InetAddress> privateAddress) {
    this.privateAddress = privateAddress;
  }

  /** Whether strangers may control the host. One that only a proxy can look up counts too. */
  boolean isPublic(URI url) {
    String host = HttpUrls.host(url);
    synchronized (this) {
      if (publicHosts.remove(host)) {
        return publicHosts.add(host);
      }
    }
    InetAddress[] addresses = addresses(host);
    if (Arrays.stream(addresses).allMatch(privateAddress)) {
      return addresses.length == 0;
    }
    synchronized (this) {
      if (publicHosts.add(host) && publicHosts.size() > MAX_REMEMBERED) {
        publicHosts.remove(publicHosts.iterator().next());
      }
    }
    return true;
  }

  /** Whether a request to the host might reach a private network. */
  boolean isPrivate(URI url) {
    return Arrays.stream(addresses(HttpUrls.host(url))).anyMatch(privateAddress);
  }

  static boolean isPrivate(InetAddress address) {
    byte[] bytes = address.getAddress();
    if (bytes.length == 4) {
      return isPrivateV4(bytes, 0);
    }
    int prefix = (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    if (prefix == 0x2002) {
      return isPrivateV4(bytes, 2); // 6to4
    }
    if (prefix == 0x64 && bytes[2] == (byte) 0xff && bytes[3] == (byte) 0x9b && bytes[5] == 0) {
      return isPrivateV4(bytes, 12); // NAT64
    }
    return (prefix & 0xe000) != 0x2000; // All global unicast addresses lie in 2000::/3.
  }

  private static boolean isPrivateV4(byte[] bytes, int at) {
    int second = bytes[at + 1] & 0xff;
    return switch (bytes[at] & 0xff) {
      case 0, 10, 127 -> true;
      case 100 -> second >= 64 && second < 128;
      case 169 -> second == 254;
      case 172 -> second >= 16 && second < 32;
      case 192 -> second == 168 || (second == 0 && bytes[at + 2] == 0);
      case 198 -> second == 18 || second == 19;
      default -> (bytes[at] & 0xff) >= 224;
    };
  }

  private static InetAddress[] addresses(String host) {
    try {
      return InetAddress.getAllByName(host);
    } catch (UnknownHostException e) {
      return new InetAddress[0];
    }
  }
}
