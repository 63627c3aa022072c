package dev.segswarm.transport.internal.link;

import dev.onvoid.webrtc.RTCPeerConnection;
import dev.onvoid.webrtc.internal.NativeObject;
import dev.onvoid.webrtc.internal.RefCountedObject;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Closes a connection and frees it. In webrtc-java 0.16.0, {@code close} forgets the native object
 * without releasing it, which loses about 70 KB. Later versions release it themselves, and a second
 * release would crash the process, so this is done for that version alone.
 */
final class ConnectionRelease {
  private static final String LEAKING_VERSION = "0.16.0";
  private static final String VERSION_FILE =
      "/META-INF/maven/dev.onvoid.webrtc/webrtc-java/pom.properties";
  private static final String FLAG =
      "--add-opens=webrtc.java/dev.onvoid.webrtc.internal=dev.segswarm.transport";

  private static final @Nullable Field HANDLE = findHandle();

  private static final class Reference extends RefCountedObject {}

  private ConnectionRelease() {}

  static void close(RTCPeerConnection connection) throws IllegalAccessException {
    if (HANDLE == null) {
      connection.close();
      return;
    }
    Reference reference = new Reference();
    HANDLE.setLong(reference, HANDLE.getLong(connection));
    connection.close();
    reference.release();
  }

  private static @Nullable Field findHandle() {
    try (InputStream file = RTCPeerConnection.class.getResourceAsStream(VERSION_FILE)) {
      if (file == null) {
        throw new IOException("the class path lacks " + VERSION_FILE);
      }
      Properties properties = new Properties();
      properties.load(file);
      if (!LEAKING_VERSION.equals(properties.getProperty("version"))) {
        return null;
      }
      Module own = ConnectionRelease.class.getModule();
      if (!RTCPeerConnection.class.getModule().isOpen("dev.onvoid.webrtc.internal", own)) {
        throw new IllegalAccessException("on the module path, start Java with " + FLAG);
      }
      Field handle = NativeObject.class.getDeclaredField("nativeHandle");
      handle.setAccessible(true);
      return handle;
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(ConnectionRelease.class)
          .warn("Each closed WebRTC connection may keep 70 KB of memory: {}", e.toString());
      return null;
    }
  }
}
