package dev.segswarm.trackerserver.internal.swarm;

import java.nio.ByteBuffer;

/**
 * A peer's place in its swarm's order, in which every group that matching draws from is a range.
 * From the highest bit: two zeros, then 0 for a seeder or 1 for a viewer, 22 bits of provider (IPv4
 * /16, IPv6 /32), 12 bits of site (/24, /48), and 27 random bits. Redis holds these too.
 */
public final class Rank {
  private static final int RANDOM_BITS = 27;
  private static final int SITE_BITS = 12;
  private static final int PROVIDER_BITS = 22;
  private static final long SITE = 1L << RANDOM_BITS;
  private static final long PROVIDER = SITE << SITE_BITS;
  private static final long VIEWER = PROVIDER << PROVIDER_BITS;

  private Rank() {}

  /** IPv6 prefixes are hashed to fit. A collision only makes two far peers look near. */
  static long network(byte[] address) {
    var bytes = ByteBuffer.wrap(address);
    if (address.length == 4) {
      return (bytes.getShort() & 0xFFFF) * PROVIDER + (bytes.get() & 0xFF) * SITE;
    }
    long provider = 1L << (PROVIDER_BITS - 1) | hash(bytes.getInt(), PROVIDER_BITS - 1);
    return provider * PROVIDER + hash(bytes.getShort(), SITE_BITS) * SITE;
  }

  /** A group takes the place of a site and its provider, wherever its members are. */
  static long network(String group) {
    int code = group.hashCode();
    return network(ByteBuffer.allocate(16).putInt(code).putShort((short) code).array());
  }

  static long of(long network, boolean seeder, int random) {
    return (seeder ? 0 : VIEWER) | network | (random & (SITE - 1));
  }

  static long withRole(long rank, boolean seeder) {
    return seeder ? rank & ~VIEWER : rank | VIEWER;
  }

  static boolean isSeeder(long rank) {
    return rank < VIEWER;
  }

  /** The ranks at which viewers begin, then this provider, this site, and the next of each. */
  public static long[] bounds(long rank) {
    long provider = (rank | VIEWER) & -PROVIDER;
    long site = (rank | VIEWER) & -SITE;
    return new long[] {VIEWER, provider, site, site + SITE, provider + PROVIDER};
  }

  private static long hash(int value, int bits) {
    return value * 0x9E3779B97F4A7C15L >>> (Long.SIZE - bits);
  }
}
