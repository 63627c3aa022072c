package dev.segswarm.trackerserver.internal.swarm;

/** Things that a node counts from its start, with their names on the status pages. */
public enum Counter {
  ANNOUNCES("announces", "Announces accepted"),
  OFFERS("offers", "Offers delivered to this node's peers"),
  ANSWERS("answers", "Answers delivered to this node's peers"),
  SCRAPES("scrapes", "Scrapes answered"),
  REPORTS("reports", "Reports of viewers that were counted"),
  UNCOUNTED_REPORTS("uncounted_reports", "Reports refused as their address had too many viewers"),
  REFUSED_TOKENS("refused_tokens", "Tokens that were forged, expired or for another stream"),
  REFUSED_MESSAGES("refused_messages", "Messages refused with a reason"),
  REFUSED_CONNECTIONS("refused_connections", "Connections refused for their origin or a limit"),
  DROPPED_CONNECTIONS("dropped_connections", "Connections ended as dead, slow or over a limit"),
  REDIS_COMMANDS("redis_commands", "Commands sent to Redis"),
  REDIS_FAILURES("redis_failures", "Times that Redis was lost or could not be reached");

  private final String key;
  private final String meaning;

  Counter(String key, String meaning) {
    this.key = key;
    this.meaning = meaning;
  }

  public String key() {
    return key;
  }

  public String meaning() {
    return meaning;
  }

  /** One node's values. */
  public static final class Values {
    private final long[] counts = new long[values().length];

    public void add(Counter counter) {
      counts[counter.ordinal()]++;
    }

    public long get(Counter counter) {
      return counts[counter.ordinal()];
    }
  }
}
