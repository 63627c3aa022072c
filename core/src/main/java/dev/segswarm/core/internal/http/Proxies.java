package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.HttpUrls;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which proxy a URL goes through: the JVM's if it has one, or else the one that the environment
 * names, read as curl reads it. As in browsers, the environment's is not asked for this machine.
 */
public final class Proxies {
  private static final Logger LOG = LoggerFactory.getLogger(Proxies.class);
  private static final Pattern THIS_MACHINE =
      Pattern.compile("(.*\\.)?localhost|127\\.[0-9.]+|\\[::1]");
  private static final Pattern ADDRESS =
      Pattern.compile("(\\d{1,3}\\.){3}\\d{1,3}|\\[?[0-9a-f]*:[0-9a-f.]*:[0-9a-f:.]*]?");
  private static final int CURLS_DEFAULT_PORT = 1080;

  private final @Nullable URI plain;
  private final @Nullable URI secure;
  private final List<String> exceptions;

  public Proxies(Map<String, String> environment) {
    // HTTP_PROXY is left out: under CGI, a request's Proxy header sets it.
    plain = proxy(first(environment, "http_proxy", "all_proxy", "ALL_PROXY"));
    secure = proxy(first(environment, "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"));
    exceptions =
        List.of(
            first(environment, "no_proxy", "NO_PROXY").toLowerCase(Locale.ROOT).split("[,\\s]+"));
  }

  /** The proxy's URL, perhaps with a user and password. Null to go straight to the origin. */
  public @Nullable URI forUrl(URI url) {
    ProxySelector jvm = ProxySelector.getDefault();
    for (Proxy proxy : jvm == null ? List.<Proxy>of() : jvm.select(url)) {
      if (proxy.type() == Proxy.Type.HTTP && proxy.address() instanceof InetSocketAddress at) {
        String host = at.getHostString();
        return URI.create(
            "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + at.getPort());
      }
    }
    URI proxy = HttpUrls.isSecure(url) ? secure : plain;
    boolean direct =
        proxy == null
            || isThisMachine(url)
            || exceptions.stream().anyMatch(one -> covers(one, url));
    return direct ? null : proxy;
  }

  static boolean isThisMachine(URI url) {
    return THIS_MACHINE.matcher(HttpUrls.host(url)).matches();
  }

  private static boolean covers(String exception, URI url) {
    String host = HttpUrls.host(url).replaceFirst("\\.$", "");
    String[] network = exception.split("/", 2);
    if (ADDRESS.matcher(network[0]).matches()) {
      return ADDRESS.matcher(host).matches() && isIn(host, network);
    }
    String name =
        exception.replaceFirst(":" + HttpUrls.port(url) + "$", "").replaceAll("^\\*?\\.|\\.$", "");
    return name.equals("*") || host.equals(name) || (!name.isEmpty() && host.endsWith("." + name));
  }

  /** Both are addresses in writing, so no name is looked up. */
  private static boolean isIn(String address, String[] network) {
    try {
      byte[] own = InetAddress.getByName(address).getAddress();
      byte[] base = InetAddress.getByName(network[0]).getAddress();
      int bits = network.length < 2 ? base.length * 8 : Integer.parseInt(network[1]);
      BigInteger difference = new BigInteger(1, own).xor(new BigInteger(1, base));
      return own.length == base.length && difference.bitLength() <= own.length * 8 - bits;
    } catch (UnknownHostException | NumberFormatException malformed) {
      return false;
    }
  }

  private static String first(Map<String, String> environment, String... names) {
    return Stream.of(names)
        .map(name -> environment.getOrDefault(name, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst()
        .orElse("");
  }

  private static @Nullable URI proxy(String value) {
    if (value.isEmpty()) {
      return null;
    }
    try {
      URI url = HttpUrls.parse(value.contains("://") ? value : "http://" + value);
      return HttpUrls.statedPort(url) >= 0 || HttpUrls.isSecure(url)
          ? url
          : URI.create(
              "http://" + url.getRawAuthority().replaceFirst(":$", "") + ":" + CURLS_DEFAULT_PORT);
    } catch (IllegalArgumentException e) {
      LOG.warn("The environment's proxy is not used: {}", e.getMessage());
      return null;
    }
  }
}
