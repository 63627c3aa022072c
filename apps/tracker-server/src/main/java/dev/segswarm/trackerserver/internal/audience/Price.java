package dev.segswarm.trackerserver.internal.audience;

/** What the operator pays for 10^9 bytes from the origin, in a currency of ISO 4217. */
public record Price(double perGigabyte, String currency) {
  /** A round figure of the order of CDNs' list prices. */
  public static final Price USUAL = new Price(0.02, "USD");

  public Price {
    if (!(perGigabyte >= 0 && Double.isFinite(perGigabyte))) {
      throw new IllegalArgumentException("The price must be 0 or more, not " + perGigabyte);
    }
    if (!currency.matches("[A-Z]{3}")) {
      throw new IllegalArgumentException(
          "The currency must be a code such as USD or EUR, not '" + currency + "'");
    }
  }
}
