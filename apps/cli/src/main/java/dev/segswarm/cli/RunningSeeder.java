package dev.segswarm.cli;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a seeder in line with its plan as the config file changes. Only the main thread may touch
 * it.
 */
final class RunningSeeder {
  private static final Logger LOG = LoggerFactory.getLogger(RunningSeeder.class);

  /** The options that go into {@link SeedOptions}. A change adds every stream anew. */
  private static final Set<String> OF_STREAMS =
      Set.of(
          "--min-height",
          "--max-height",
          "--min-bitrate",
          "--max-bitrate",
          "--language",
          "--no-subtitles",
          "--order",
          "--max-videos",
          "--swarm-id");

  private static final Set<String> OF_UPLOADS = Set.of("--upload-limit", "--max-upload-peers");

  private final SwarmNode node;
  private final Seeder seeder;
  private final SeedPlan first;
  private final Consumer<List<String>> trust;
  private final Set<String> seeded = ConcurrentHashMap.newKeySet();
  private SeedPlan plan;

  /**
   * Adds the plan's streams.
   *
   * @param trust lets the hosts of URLs that are added later have the user's credentials
   * @param onRefused hears if one of these first streams can never be seeded
   */
  RunningSeeder(
      SwarmNode node,
      Seeder seeder,
      SeedPlan plan,
      Consumer<List<String>> trust,
      Consumer<Throwable> onRefused) {
    this.node = node;
    this.seeder = seeder;
    this.first = plan;
    this.plan = plan;
    this.trust = trust;
    plan.urls().forEach(url -> add(url, plan.options(), onRefused));
  }

  /**
   * Changes what can be changed. A stream that cannot be seeded is logged, and stops no other.
   *
   * @throws IllegalArgumentException if a URL names no stored title; all else has been changed
   */
  void change(SeedPlan next) {
    Set<String> changed = next.differencesFrom(plan);
    plan = next;
    Set<String> urls = Set.copyOf(next.urls());
    List<String> gone = seeded.stream().filter(url -> !urls.contains(url)).toList();
    gone.forEach(seeder::remove);
    gone.forEach(seeded::remove);
    if (!Collections.disjoint(changed, OF_STREAMS)) {
      seeded.clear();
    }
    if (!Collections.disjoint(changed, OF_UPLOADS)) {
      node.setUploadLimit(next.settings().uploadLimit());
      node.setMaxUploadPeers(next.settings().maxUploadPeers());
    }
    List<String> added = next.urls().stream().filter(url -> !seeded.contains(url)).toList();
    trust.accept(added);
    IllegalArgumentException refusal = null;
    for (String url : added) {
      try {
        add(url, next.options(), logged -> {});
      } catch (IllegalArgumentException e) {
        refusal = e;
      }
    }
    if (refusal != null) {
      throw refusal;
    }
    LOG.info(
        "Read the config file again: {} streams added and {} removed", added.size(), gone.size());
    warnOfTheRest(next.differencesFrom(first));
  }

  private void add(String url, SeedOptions options, Consumer<Throwable> onRefused) {
    CompletableFuture<Void> adding = seeder.add(url, options);
    seeded.add(url);
    adding.exceptionally(
        failure -> {
          // A stream that is removed before it has begun is no failure.
          if (!(failure.getCause() instanceof LoadException cause
              && cause.code() == LoadException.Code.ABORTED)) {
            seeded.remove(url);
            onRefused.accept(failure);
          }
          return null;
        });
  }

  private static void warnOfTheRest(Set<String> changed) {
    List<String> names =
        changed.stream()
            .filter(name -> !OF_STREAMS.contains(name) && !OF_UPLOADS.contains(name))
            .map(
                name ->
                    name.equals(SwarmOptions.FROM_CONFIG) ? "loader settings" : name.substring(2))
            .toList();
    if (!names.isEmpty()) {
      LOG.warn("These changes need a restart: {}", String.join(", ", names));
    }
  }
}
