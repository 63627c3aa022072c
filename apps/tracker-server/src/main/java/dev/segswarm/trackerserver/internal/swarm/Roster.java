package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** This node's peers for one swarm, in the order of their {@link Rank}. */
final class Roster {
  final Id id;
  long downloaded;
  private final Map<Id, Member> byId = new HashMap<>(2);
  private final ArrayList<Member> ordered = new ArrayList<>(1);

  /** The ranks of {@link #ordered} again, so that a search touches no member. */
  private long[] ranks = new long[1];

  private int seeders;

  Roster(Id id) {
    this.id = id;
  }

  @Nullable Member get(Id peerId) {
    return byId.get(peerId);
  }

  List<Member> members() {
    return ordered;
  }

  Counts counts() {
    return new Counts(seeders, ordered.size() - seeders, downloaded);
  }

  void add(Member member) {
    int size = ordered.size();
    int index = firstFrom(member.rank);
    if (size == ranks.length) {
      ranks = Arrays.copyOf(ranks, 2 * size);
    }
    System.arraycopy(ranks, index, ranks, index + 1, size - index);
    ranks[index] = member.rank;
    ordered.add(index, member);
    byId.put(member.id, member);
    seeders += member.isSeeder() ? 1 : 0;
  }

  void remove(Member member) {
    int index = indexOf(member);
    ordered.remove(index);
    System.arraycopy(ranks, index + 1, ranks, index, ordered.size() - index);
    byId.remove(member.id);
    seeders -= member.isSeeder() ? 1 : 0;
  }

  /** Picks a different peer for each offer, as far as there are peers. */
  List<Member> match(Member from, int offers, RandomGenerator random) {
    Ring[] groups = groupsAround(from);
    int[] available = new int[groups.length];
    for (int group = 0; group < groups.length; group++) {
      available[group] = groups[group].size();
    }
    int[] shares = OfferSplit.of(from, offers, available, counts(), random);
    var chosen = new ArrayList<Member>(offers);
    for (int group = 0; group < groups.length; group++) {
      // Floyd's sampling: distinct picks with one random number each.
      for (int last = available[group] - shares[group]; last < available[group]; last++) {
        Member pick = ordered.get(groups[group].index(random.nextInt(last + 1)));
        chosen.add(chosen.contains(pick) ? ordered.get(groups[group].index(last)) : pick);
      }
    }
    return chosen;
  }

  private Ring[] groupsAround(Member member) {
    long[] bounds = Rank.bounds(member.rank);
    int provider = firstFrom(bounds[1]);
    int site = firstFrom(bounds[2]);
    int siteEnd = firstFrom(bounds[3]);
    int providerEnd = firstFrom(bounds[4]);
    int self = indexOf(member);
    return new Ring[] {
      Ring.without(self, 0, seeders),
      Ring.without(self, site, siteEnd),
      new Ring(provider, site, siteEnd, providerEnd),
      new Ring(seeders, provider, providerEnd, ordered.size())
    };
  }

  private int indexOf(Member member) {
    int index = firstFrom(member.rank);
    while (ordered.get(index) != member) {
      index++;
    }
    return index;
  }

  private int firstFrom(long rank) {
    int low = 0;
    int high = ordered.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ranks[middle] < rank) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** A range of indexes with a hole in it. */
  private record Ring(int from, int hole, int holeEnd, int to) {
    static Ring without(int index, int from, int to) {
      return index >= from && index < to
          ? new Ring(from, index, index + 1, to)
          : new Ring(from, to, to, to);
    }

    int size() {
      return to - from - (holeEnd - hole);
    }

    int index(int nth) {
      return from + nth < hole ? from + nth : from + nth + holeEnd - hole;
    }
  }
}
