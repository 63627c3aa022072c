package dev.segswarm.gateway.internal.http;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The names under which the server answers. A web page that points a name of its own at this
 * machine (DNS rebinding) arrives with that name in {@code Host}, and is refused.
 */
final class OwnNames {
  static final Pattern HOST =
      Pattern.compile("(?:\\[([0-9a-fA-F:.]+)]|([A-Za-z0-9_.-]+))(?::\\d{1,5})?");

  private static final Pattern DECORATION = Pattern.compile("^\\[|]$|\\.$");

  private final Set<String> names;

  OwnNames(Collection<String> names) {
    this.names = names.stream().map(OwnNames::canonical).collect(Collectors.toUnmodifiableSet());
  }

  /** The port does not count, because a tunnel or a container may have changed it. */
  boolean include(String hostHeader, InetAddress reachedAt) {
    Matcher host = HOST.matcher(hostHeader);
    if (!host.matches()) {
      return false;
    }
    String name = canonical(host.group(1) != null ? host.group(1) : host.group(2));
    if (name.equals("localhost") || names.contains(name)) {
      return true;
    }
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(name);
    return literal != null && (literal.isLoopbackAddress() || literal.equals(reachedAt));
  }

  private static String canonical(String name) {
    return DECORATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
