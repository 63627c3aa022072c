package dev.segswarm.gateway.internal.http;

/** Answers the requests for some paths. */
@FunctionalInterface
public interface Route {
  /** Takes the request and answers it, now or later, or returns false to leave it to others. */
  boolean take(Exchange exchange);
}
