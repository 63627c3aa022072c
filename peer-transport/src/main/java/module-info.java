/** Links to peers over WebRTC, and the messages sent over them. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.transport {
  requires static org.jspecify;
  requires dev.segswarm.common;
  requires org.slf4j;
  requires webrtc.java;

  exports dev.segswarm.transport;
  exports dev.segswarm.transport.internal.link to
      dev.segswarm.core,
      dev.segswarm.web,
      dev.segswarm.gateway,
      dev.segswarm.cli;
  exports dev.segswarm.transport.internal.wire to
      dev.segswarm.core,
      dev.segswarm.player;
}
