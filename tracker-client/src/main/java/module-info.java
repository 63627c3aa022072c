/** The client of WebTorrent trackers. It has no API. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.trackerclient {
  requires static org.jspecify;
  requires dev.segswarm.common;
  requires org.java_websocket;
  requires org.slf4j;

  exports dev.segswarm.trackerclient.internal to
      dev.segswarm.core,
      dev.segswarm.web,
      dev.segswarm.gateway,
      dev.segswarm.cli;
}
