package dev.segswarm.benchmarks.tracker;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The least that a WebSocket client can be, so that a crowd of them leaves the tracker the CPU. */
final class PeerSocket {
  private static final int TEXT = 1;
  private static final int PING = 9;
  private static final int PONG = 10;
  private static final byte[] NOTHING = new byte[0];

  final String swarm;
  final String id;
  final SocketChannel channel = SocketChannel.open();
  private byte[] unfinished = NOTHING;

  /** Blocks until the socket is open. */
  PeerSocket(InetSocketAddress local, InetSocketAddress tracker, String swarm, String id)
      throws IOException {
    this.swarm = swarm;
    this.id = id;
    channel.setOption(StandardSocketOptions.TCP_NODELAY, true).bind(local).connect(tracker);
    channel.write(
        StandardCharsets.US_ASCII.encode(
            "GET / HTTP/1.1\r\nHost: tracker\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"));
    var bytes = ByteBuffer.allocate(1024);
    String response = "";
    while (!response.endsWith("\r\n\r\n") && channel.read(bytes) > 0) {
      response = new String(bytes.array(), 0, bytes.position(), StandardCharsets.US_ASCII);
    }
    if (!response.startsWith("HTTP/1.1 101")) {
      throw new IOException("the tracker refused a connection: " + response);
    }
    channel.configureBlocking(false);
  }

  void send(String text) throws IOException {
    send(TEXT, text.getBytes(StandardCharsets.ISO_8859_1));
  }

  /** The messages that have arrived whole. */
  List<String> read(ByteBuffer scratch) throws IOException {
    if (channel.read(scratch.clear().put(unfinished)) < 0) {
      throw new EOFException("the tracker closed a connection");
    }
    byte[] bytes = scratch.array();
    int end = scratch.position();
    int at = 0;
    List<String> messages = new ArrayList<>();
    while (end - at >= 2) {
      int start = at + (bytes[at + 1] == 126 ? 4 : 2);
      int length =
          bytes[at + 1] == 126 ? Short.toUnsignedInt(scratch.getShort(at + 2)) : bytes[at + 1];
      if (start + length > end) {
        break;
      }
      if ((bytes[at] & 0x0F) == PING) {
        send(PONG, Arrays.copyOfRange(bytes, start, start + length));
      } else {
        messages.add(new String(bytes, start, length, StandardCharsets.ISO_8859_1));
      }
      at = start + length;
    }
    unfinished = at == end ? NOTHING : Arrays.copyOfRange(bytes, at, end);
    return messages;
  }

  /** A mask of zeros costs the tracker as much as any other, and the client nothing. */
  private void send(int opcode, byte[] payload) throws IOException {
    var frame = ByteBuffer.allocate(payload.length + 8).put((byte) (0x80 | opcode));
    if (payload.length < 126) {
      frame.put((byte) (0x80 | payload.length));
    } else {
      frame.put((byte) (0x80 | 126)).putShort((short) payload.length);
    }
    frame.putInt(0).put(payload).flip();
    while (frame.hasRemaining()) {
      channel.write(frame);
    }
  }
}
