package dev.segswarm.transport.internal.link;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.slf4j.LoggerFactory;

/**
 * A STUN responder on loopback (RFC 8489). On a machine without a default route, WebRTC reports no
 * candidate for a socket that is bound to all interfaces. Asking this server makes it reveal the
 * socket's port.
 */
final class PortReflector implements AutoCloseable {
  private static final int HEADER_BYTES = 20;
  private static final int COOKIE_OFFSET = 4;
  private static final short BINDING_REQUEST = 0x0001;
  private static final short BINDING_SUCCESS = 0x0101;
  private static final short XOR_MAPPED_ADDRESS = 0x0020;

  private final DatagramSocket socket;
  private final Thread thread = new Thread(this::serve, "segswarm-webrtc-ports");
  private final boolean ipv4;

  /** Listens on the loopback address of the given address's family. */
  PortReflector(InetAddress family) throws IOException {
    ipv4 = family instanceof Inet4Address;
    socket = new DatagramSocket(0, InetAddress.getByName(ipv4 ? "127.0.0.1" : "::1"));
    thread.setDaemon(true);
    thread.start();
  }

  String url() {
    return (ipv4 ? "stun:127.0.0.1:" : "stun:[::1]:") + socket.getLocalPort();
  }

  @Override
  public void close() {
    socket.close();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void serve() {
    byte[] request = new byte[512];
    while (!socket.isClosed()) {
      try {
        DatagramPacket packet = new DatagramPacket(request, request.length);
        socket.receive(packet);
        if (packet.getLength() >= HEADER_BYTES
            && ByteBuffer.wrap(request).getShort() == BINDING_REQUEST) {
          packet.setData(reply(request, packet.getAddress().getAddress(), packet.getPort()));
          socket.send(packet);
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(PortReflector.class).trace("A STUN request went unanswered", e);
      }
    }
  }

  private static byte[] reply(byte[] request, byte[] address, int port) {
    int valueBytes = 4 + address.length;
    ByteBuffer reply = ByteBuffer.allocate(HEADER_BYTES + 4 + valueBytes);
    reply.putShort(BINDING_SUCCESS).putShort((short) (4 + valueBytes));
    reply.put(request, COOKIE_OFFSET, HEADER_BYTES - COOKIE_OFFSET);
    reply.putShort(XOR_MAPPED_ADDRESS).putShort((short) valueBytes);
    reply.putShort((short) (address.length == 4 ? 1 : 2));
    reply.putShort((short) (port ^ reply.getShort(COOKIE_OFFSET)));
    for (int i = 0; i < address.length; i++) {
      reply.put((byte) (address[i] ^ request[COOKIE_OFFSET + i]));
    }
    return reply.array();
  }
}
