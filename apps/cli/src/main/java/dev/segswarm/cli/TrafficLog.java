package dev.segswarm.cli;

import dev.segswarm.common.internal.Units;
import dev.segswarm.core.Traffic;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what a node has moved since the last report, unless that is nothing. */
final class TrafficLog {
  private static final Logger LOG = LoggerFactory.getLogger(TrafficLog.class);

  private long uploaded;
  private long fetched;

  void report(Traffic traffic) {
    long nowFetched = traffic.httpBytes() + traffic.p2pBytes();
    if (traffic.uploadedBytes() != uploaded || nowFetched != fetched) {
      LOG.info(
          "Peers: {}. In the last minute: {} served, {} fetched",
          traffic.peers(),
          Units.showSize(traffic.uploadedBytes() - uploaded),
          Units.showSize(nowFetched - fetched));
    }
    uploaded = traffic.uploadedBytes();
    fetched = nowFetched;
  }
}
