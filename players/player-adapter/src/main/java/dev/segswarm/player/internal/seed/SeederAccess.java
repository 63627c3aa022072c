package dev.segswarm.player.internal.seed;

import dev.segswarm.player.Seeder;
import dev.segswarm.player.internal.StreamState;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The way from the public {@link Seeder} to its streams' states, for status pages. */
public final class SeederAccess {
  private static volatile @Nullable Function<Seeder, Seeding> door;

  private SeederAccess() {}

  /** Called by {@link Seeder} as its class loads. */
  public static void install(Function<Seeder, Seeding> installed) {
    door = installed;
  }

  public static List<StreamState> states(Seeder seeder) {
    return Objects.requireNonNull(door).apply(seeder).states();
  }
}
