package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.RenditionId;
import dev.segswarm.player.internal.StreamState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Short names by which people tell a node's streams apart, and that show no token. */
final class StreamNames {

  /** A folder that people have named, such as {@code news} or {@code film-12}. */
  private static final Pattern WORDS =
      Pattern.compile("[A-Za-z]?[a-z]{0,12}([-_][A-Za-z]?[a-z]{1,12}){0,4}[-_]?\\d{0,6}");

  private final List<StreamState> streams;
  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> byRendition = new HashMap<>();

  StreamNames(List<StreamState> streams) {
    this.streams = streams;
    streams.forEach(stream -> names.add(plainName(stream)));
    addFoldersThatDiffer();
    Map<String, List<Integer>> alike = byName();
    for (int i = 0; i < streams.size(); i++) {
      // Streams keep the order in which they were named.
      names.set(
          i,
          names.get(i)
              + (alike.getOrDefault(names.get(i), List.of()).size() > 1 ? " #" + (i + 1) : ""));
      for (StreamState.Entry entry : streams.get(i).renditions()) {
        RenditionId swarm = entry.swarm();
        if (swarm != null) {
          byRendition.put(swarm.key(), i);
        }
        if (entry.partsKey() != null) {
          byRendition.put(entry.partsKey(), i);
        }
      }
    }
  }

  String nameOf(int index) {
    return names.get(index);
  }

  /** Empty if there is no other stream to tell it from. */
  String nameIfSeveral(int index) {
    return streams.size() > 1 ? names.get(index) : "";
  }

  /** The open stream that has a rendition of this key. */
  @Nullable StreamState streamOf(String renditionKey) {
    Integer index = byRendition.get(renditionKey);
    return index == null ? null : streams.get(index);
  }

  /** A rendition's label, after the name of its stream if there are several. */
  String label(String renditionKey, String label) {
    Integer index = byRendition.get(renditionKey);
    return index == null || streams.size() == 1 ? label : names.get(index) + ": " + label;
  }

  private static String plainName(StreamState stream) {
    return stream.isOnPage() ? stream.title() : Urls.fileName(Redaction.urlForReport(stream.url()));
  }

  /** Of streams with one name, each gets the part of its URL that the others do not all have. */
  private void addFoldersThatDiffer() {
    for (List<Integer> group : byName().values()) {
      List<List<String>> paths =
          group.stream().map(i -> List.of(Urls.folder(streams.get(i).url()).split("/"))).toList();
      Map<String, Long> users =
          paths.stream()
              .flatMap(path -> path.stream().distinct())
              .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
      for (int i = 0; i < group.size(); i++) {
        List<String> path = paths.get(i);
        StringBuilder prefix = new StringBuilder();
        // The third part is the host.
        for (int at = 2; at < path.size(); at++) {
          String part = path.get(at);
          if (users.getOrDefault(part, 0L) < group.size()
              && (at == 2 || WORDS.matcher(part).matches())) {
            prefix.append(part).append('/');
          }
        }
        names.set(group.get(i), prefix + names.get(group.get(i)));
      }
    }
  }

  private Map<String, List<Integer>> byName() {
    Map<String, List<Integer>> groups = new HashMap<>();
    for (int i = 0; i < names.size(); i++) {
      groups.computeIfAbsent(names.get(i), name -> new ArrayList<>()).add(i);
    }
    return groups;
  }
}
