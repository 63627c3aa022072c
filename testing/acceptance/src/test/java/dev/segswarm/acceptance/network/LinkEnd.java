package dev.segswarm.acceptance.network;

import dev.segswarm.acceptance.support.Host;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Program;
import dev.segswarm.fixtures.SelfSigned;
import dev.segswarm.transport.RtcConfig;
import dev.segswarm.transport.TurnServer;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkListener;
import dev.segswarm.transport.internal.link.WebRtcLinks;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/** One end of a real link, in a process on a test host. Both ways, a line is a word and a text. */
record LinkEnd(Program program) {
  static LinkEnd on(Host host, String... settings) {
    return new LinkEnd(host.start(Program.java(Remote.class.getName(), List.of(settings))));
  }

  /** Swaps descriptions, and sends a message each way. */
  void connectTo(LinkEnd answerer) {
    program.type("offer ");
    answerer.program.type("answer " + heard("description"));
    program.type("accept " + answerer.heard("description"));
    heard("message");
    answerer.heard("message");
  }

  /** Waits for an event of the link, and gives its text. */
  String heard(String event) {
    Patience.await(event).until(() -> find(event).or(() -> find("closed")).isPresent());
    return find(event).orElseThrow(() -> new AssertionError("no " + event + ": " + program));
  }

  private Optional<String> find(String event) {
    String out = program.out();
    return out.substring(0, out.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith(event + " "))
        .map(line -> line.substring(event.length() + 1))
        .findFirst();
  }

  /** The process itself. */
  static final class Remote implements LinkListener {
    private volatile Link link;

    public static void main(String[] settings) throws IOException {
      Remote end = new Remote();
      var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
      try (var links = new WebRtcLinks(config(settings))) {
        for (String line = input.readLine(); line != null; line = input.readLine()) {
          String[] words = line.replace("|", "\r\n").split(" ", 2);
          switch (words[0]) {
            case "offer" -> end.link = links.offer(end);
            case "answer" -> end.link = links.answer(words[1], end);
            default -> end.link.accept(words[1]);
          }
        }
      }
    }

    private static RtcConfig config(String[] settings) throws IOException {
      RtcConfig.Builder config = RtcConfig.builder();
      for (String setting : settings) {
        if (setting.startsWith("stun:")) {
          config.stunServers(List.of(setting));
        } else if (setting.endsWith(".p12")) {
          System.setProperty("javax.net.ssl.trustStore", setting);
          System.setProperty("javax.net.ssl.trustStorePassword", SelfSigned.PASSWORD);
        } else if (setting.matches("turns?:.*")) {
          config.turnServers(List.of(TurnServer.parse(setting)));
        } else if (setting.equals("relay-only")) {
          config.relayOnly(true);
        } else if (setting.matches("\\d+-\\d+")) {
          String[] ports = setting.split("-");
          config.portRange(Integer.parseInt(ports[0]), Integer.parseInt(ports[1]));
        } else {
          config.advertisedAddress(InetAddress.getByName(setting));
        }
      }
      return config.build();
    }

    @Override
    public void onDescription(String sdp) {
      System.out.println("description " + sdp.replace("\r\n", "|"));
    }

    @Override
    public void onOpen(String remoteAddress) {
      System.out.println("open " + remoteAddress);
      link.send(List.of(ByteBuffer.allocate(100_000)));
    }

    @Override
    public void onMessage(List<ByteBuffer> parts) {
      System.out.println("message " + parts.get(0).remaining());
    }

    @Override
    public void onDrained() {}

    @Override
    public void onClosed(String reason) {
      System.out.println("closed " + reason);
    }
  }
}
