package dev.segswarm.trackerclient.internal;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ServerSocketFactory;

/** The far end of a tracker socket, which does only what the test says, frame by frame. */
final class ScriptedTracker implements AutoCloseable {
  static final int FINAL = 0x80;
  static final int TEXT = 1;
  static final int BINARY = 2;
  static final int CLOSE = 8;
  static final int PING = 9;
  static final int PONG = 10;
  private static final int PATIENCE_MILLIS = 60_000;

  record Frame(int opcode, String text) {}

  private final ServerSocket server;
  private final List<Socket> accepted = new ArrayList<>();
  private Socket socket;
  private DataInputStream in;

  ScriptedTracker(ServerSocketFactory factory) throws IOException {
    server = factory.createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    server.setSoTimeout(PATIENCE_MILLIS);
  }

  int port() {
    return server.getLocalPort();
  }

  /** Takes the next connection, and returns its request without answering it. */
  String accept() throws IOException {
    socket = server.accept();
    accepted.add(socket);
    socket.setSoTimeout(PATIENCE_MILLIS);
    in = new DataInputStream(socket.getInputStream());
    return readRequest();
  }

  String readRequest() throws IOException {
    var request = new StringBuilder();
    while (request.indexOf("\r\n\r\n") < 0) {
      request.append((char) in.readUnsignedByte());
    }
    return request.toString();
  }

  /** Takes the next connection, makes it a WebSocket, and returns its request. */
  String open() throws IOException, GeneralSecurityException {
    return upgrade(accept());
  }

  String upgrade(String request) throws IOException, GeneralSecurityException {
    String key = request.replaceFirst("(?s).*Sec-WebSocket-Key: (\\S+).*", "$1");
    byte[] proof =
        MessageDigest.getInstance("SHA-1")
            .digest(
                (key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11").getBytes(StandardCharsets.US_ASCII));
    write(
        "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            + "Sec-WebSocket-Accept: "
            + Base64.getEncoder().encodeToString(proof)
            + "\r\n\r\n");
    return request;
  }

  void write(String text) throws IOException {
    write(text.getBytes(StandardCharsets.UTF_8));
  }

  void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  void send(String text) throws IOException {
    send(FINAL | TEXT, text);
  }

  void send(int firstByte, String text) throws IOException {
    byte[] payload = text.getBytes(StandardCharsets.UTF_8);
    sendHeader(firstByte, payload.length);
    socket.getOutputStream().write(payload);
  }

  void sendHeader(int firstByte, long length) throws IOException {
    var header = ByteBuffer.allocate(10).put((byte) firstByte);
    if (length < 126) {
      header.put((byte) length);
    } else if (length <= 0xFFFF) {
      header.put((byte) 126).putShort((short) length);
    } else {
      header.put((byte) 127).putLong(length);
    }
    socket.getOutputStream().write(header.array(), 0, header.position());
  }

  Frame read() throws IOException {
    int opcode = in.readUnsignedByte() & 0x0F;
    int length = in.readUnsignedByte() & 0x7F;
    length = length == 126 ? in.readUnsignedShort() : length == 127 ? (int) in.readLong() : length;
    byte[] mask = in.readNBytes(4);
    byte[] payload = in.readNBytes(length);
    for (int i = 0; i < payload.length; i++) {
      payload[i] ^= mask[i % 4];
    }
    return new Frame(opcode, new String(payload, StandardCharsets.UTF_8));
  }

  void hangUp() throws IOException {
    socket.close();
  }

  @Override
  public void close() throws IOException {
    server.close();
    for (Socket each : accepted) {
      each.close();
    }
  }
}
