package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.gateway.internal.http.Exchange;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The browser tabs in the demo's swarm, by their own word. Only the dashboard's thread uses it. */
final class Tabs {
  /** A tab reports each second, and one that is closed says nothing. */
  private static final long SILENCE_MILLIS = 4000;

  private static final int MOST_TABS = 32;

  /**
   * One tab's last report.
   *
   * @param key chosen by the tab, and kept when its node starts anew under another peer id
   * @param received bytes by the id of each connected peer
   */
  record Tab(
      String key,
      String name,
      String peerId,
      long origin,
      long peers,
      Map<String, Long> received,
      long at) {}

  private final Map<String, Tab> tabs = new LinkedHashMap<>();
  private int opened;

  /** Takes a report from a request's query. False if there is no room for another tab. */
  boolean hear(Exchange request, long now) {
    String key = text(request, "tab");
    Tab known = tabs.get(key);
    if (known == null && present(now).size() == MOST_TABS) {
      return false;
    }
    Map<String, Long> received = new LinkedHashMap<>();
    for (String link : text(request, "from").split(",")) {
      String[] bytesAndPeer = link.split(":", 2);
      received.put(bytesAndPeer[bytesAndPeer.length - 1], count(bytesAndPeer[0]));
    }
    String name = known == null ? "tab " + ++opened : known.name;
    long origin = count(text(request, "origin"));
    tabs.put(
        key,
        new Tab(
            key, name, text(request, "id"), origin, count(text(request, "peers")), received, now));
    return true;
  }

  /** In the order in which they came. */
  List<Tab> present(long now) {
    tabs.values().removeIf(tab -> now - tab.at > SILENCE_MILLIS);
    return List.copyOf(tabs.values());
  }

  private static String text(Exchange request, String parameter) {
    return Objects.requireNonNullElse(request.parameter(parameter), "");
  }

  private static long count(String text) {
    return text.matches("\\d{1,18}") ? Long.parseLong(text) : 0;
  }
}
