package dev.segswarm.cli;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.core.HttpRequestSetup;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** One {@code --header}. Its value is never shown. */
record Header(String name, String value) {
  /** A manifest can name any host, so these go only to hosts that the user named. */
  private static final Set<String> CONFINED =
      Set.of("authorization", "proxy-authorization", "cookie", "host", "x-peertube-video-password");

  static final class Converter implements ITypeConverter<Header> {
    @Override
    public Header convert(String text) {
      String[] parts = text.split(":", 2);
      String name = parts[0].strip();
      if (parts.length < 2 || !name.matches("[\\w!#$%&'*+.^`|~-]+")) {
        throw new TypeConversionException("a header has the form 'Name: value'");
      }
      if (name.matches("(?i)range|accept-encoding|connection|content-length|expect|upgrade")) {
        throw new TypeConversionException(name + " is set by segswarm itself");
      }
      // The value would be taken for the URL, and shown as a bad one.
      if (parts[1].isBlank()) {
        throw new TypeConversionException(name + " has no value; put quotes around 'Name: value'");
      }
      if (!parts[1].strip().matches("[\\t\\x20-\\x7e]*")) {
        throw new TypeConversionException("the value of " + name + " must be one line of ASCII");
      }
      return new Header(name, parts[1].strip());
    }
  }

  /**
   * Puts the headers on each request.
   *
   * @param named URLs, or hosts with or without a port, that the user gave
   */
  static HttpRequestSetup setup(List<Header> headers, Collection<String> named) {
    return (request, url, kind) -> {
      Set<String> set = new HashSet<>();
      for (Header header : headers) {
        String name = header.name.toLowerCase(Locale.ROOT);
        if (!CONFINED.contains(name) || named.stream().anyMatch(one -> covers(one, url))) {
          header.addTo(request, set.add(name));
        }
      }
    };
  }

  @Override
  public String toString() {
    return name + ": ...";
  }

  private void addTo(HttpRequest.Builder request, boolean first) {
    if (first) {
      request.setHeader(name, value);
    } else {
      request.header(name, value);
    }
  }

  private static boolean covers(String named, URI url) {
    if (!named.contains("://")) {
      String host = HttpUrls.host(url);
      return named.equalsIgnoreCase(host)
          || named.equalsIgnoreCase(host + ":" + HttpUrls.port(url));
    }
    try {
      return HttpUrls.sharesCredentials(HttpUrls.parse(named), url);
    } catch (IllegalArgumentException notOnTheWeb) {
      return false;
    }
  }
}
