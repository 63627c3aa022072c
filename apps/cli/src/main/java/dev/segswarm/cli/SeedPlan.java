package dev.segswarm.cli;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.player.SeedOptions;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/**
 * What {@code seed} is told to do, by its flags, its environment and one version of its config
 * file.
 *
 * @param typed each option's values as they were given, by its name
 */
record SeedPlan(
    List<String> urls,
    SeedOptions options,
    LoaderSettings settings,
    Map<String, List<String>> typed) {
  /** The options that have other values in another plan. */
  Set<String> differencesFrom(SeedPlan other) {
    Set<String> names = new TreeSet<>(typed.keySet());
    names.addAll(other.typed.keySet());
    names.removeIf(name -> Objects.equals(typed.get(name), other.typed.get(name)));
    return names;
  }
}
