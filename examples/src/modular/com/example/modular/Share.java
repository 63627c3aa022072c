package com.example.modular;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.util.List;

/** Runs a gateway until its input ends: {@code Share URL TRACKER [STUN...]}. */
public final class Share {
  private Share() {}

  public static void main(String[] args) throws IOException {
    var rtc = RtcConfig.builder().stunServers(List.of(args).subList(2, args.length)).build();
    try (var node = SwarmNode.builder().trackerAnnounce(List.of(args[1])).rtcConfig(rtc).build();
        var gateway = Gateway.builder(node).stream(args[0]).start()) {
      System.out.println(gateway.playUrl());
      System.in.readAllBytes();
    }
  }
}
