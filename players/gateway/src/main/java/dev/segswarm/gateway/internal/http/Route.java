package dev.segswarm.gateway.internal.http;

/** Answers the requests for some paths. */
@FunctionalInterface
public interface Route {
  /** Takes the request and answers it, now or later, or returns false to leave it to others. */
  boolean take(Exchange exchange);

  /** The same for a POST, whose body is dropped. Any web page can send one. */
  default boolean takePost(Exchange exchange) {
    return false;
  }

  /** The server has closed, or could not start. */
  default void close() {}

  /** As {@link #take}, for an OPTIONS request. */
  default boolean takePreflight(Exchange exchange) {
    return false;
  }
}
