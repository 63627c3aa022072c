package dev.segswarm.core.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.jvm.ThreadLoop;
import dev.segswarm.fixtures.RawServer;
import dev.segswarm.storage.SegmentBytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;

/** A real origin client and servers for it to talk to. */
abstract class OriginFixture {
  static final Duration LONG = Duration.ofMinutes(1);
  static final byte[] FILE = new byte[300_000];

  static {
    new Random(1).nextBytes(FILE);
  }

  final ThreadLoop loop = new ThreadLoop();
  final List<RawServer> servers = new ArrayList<>();
  WebOrigin origin = new WebOrigin(loop, LoaderSettings.builder().build());

  @AfterEach
  void closeAll() throws IOException {
    origin.close();
    loop.stop();
    for (RawServer server : servers) {
      server.close();
    }
  }

  RawServer server(RawServer.Script script) throws IOException {
    servers.add(new RawServer(new ServerSocket(), script));
    return servers.get(servers.size() - 1);
  }

  void use(SettingsBuilder<LoaderSettings> settings) {
    origin.close();
    origin = new WebOrigin(loop, settings.build());
  }

  Fetch get(String url) {
    return new Fetch(url);
  }

  static byte[] part(int from, int to) {
    return Arrays.copyOfRange(FILE, from, to);
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  /** One request, and all that its listener heard. */
  final class Fetch implements OriginListener {
    final ByteArrayOutputStream received = new ByteArrayOutputStream();
    final CompletableFuture<LoadException> end = new CompletableFuture<>();
    final String url;
    RequestKind kind = RequestKind.SEGMENT;
    ByteRange range;
    Map<String, String> headers = Map.of();
    String namedBy;
    Duration firstByte = LONG;
    Duration idle = LONG;
    long maxBytes = 1 << 20;
    volatile OriginResponse response;
    volatile Cancellable handle;

    Fetch(String url) {
      this.url = url;
    }

    Fetch range(long first, long last) {
      range = new ByteRange(first, last);
      return this;
    }

    Fetch namedBy(String manifest) {
      namedBy = manifest;
      return this;
    }

    Fetch start() {
      if (handle == null) {
        var request =
            new OriginRequest(kind, url, range, headers, namedBy, firstByte, idle, maxBytes);
        handle = CompletableFuture.supplyAsync(() -> origin.fetch(request, this), loop).join();
      }
      return this;
    }

    byte[] body() {
      assertThat(start().end.join()).isNull();
      assertThat(response.length()).isIn(-1L, (long) received.size());
      return received.toByteArray();
    }

    LoadException failure(LoadException.Code code) {
      LoadException failure = start().end.join();
      assertThat(failure).isNotNull();
      assertThat(failure.code()).as(failure.getMessage()).isEqualTo(code);
      return failure;
    }

    @Override
    public void onResponse(OriginResponse head) {
      expect(response == null);
      response = head;
    }

    @Override
    public void onData(SegmentBytes data) {
      expect(response != null && data.size() > 0);
      received.writeBytes(data.toArray());
    }

    @Override
    public void onComplete() {
      expect(response != null);
      end.complete(null);
    }

    @Override
    public void onFailure(LoadException failure) {
      expect(true);
      end.complete(failure);
    }

    private void expect(boolean inOrder) {
      if (!inOrder || end.isDone() || !loop.isCurrent()) {
        end.obtrudeException(new AssertionError("a call out of order, or off the loop"));
      }
    }
  }
}
