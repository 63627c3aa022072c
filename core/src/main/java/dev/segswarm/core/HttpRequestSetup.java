package dev.segswarm.core;

import java.net.URI;
import java.net.http.HttpRequest;

/** Edits each request to the origin. It runs off the event loop, and should return promptly. */
@FunctionalInterface
public interface HttpRequestSetup {
  /**
   * Called once for each attempt. Of the headers set here, only User-Agent, Accept,
   * Accept-Language, Origin and Referer follow a redirect to another host.
   *
   * @param request takes headers, or another URI
   * @param url where the request is going
   * @param kind what it is for
   */
  void setUp(HttpRequest.Builder request, URI url, RequestKind kind);
}
