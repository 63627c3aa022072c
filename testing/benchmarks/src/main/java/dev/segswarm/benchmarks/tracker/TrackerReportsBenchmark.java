package dev.segswarm.benchmarks.tracker;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.ECPrivateKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The CPU that a report and each kind of token cost a tracker, beside that of a handshake. */
@Command(name = "scripts/benchmark tracker-reports", mixinStandardHelpOptions = true)
public final class TrackerReportsBenchmark implements Callable<Integer> {
  private static final String SECRET = "0123456789abcdef".repeat(2);
  private static final int STREAMS = 20;

  /** A tracker remembers the token that it checked last, so viewers show these in turn. */
  private static final int TOKENS = 16;

  @Option(names = "--viewers", description = "A multiple of 100 (default: 2000)")
  private int viewers = 2000;

  @Option(names = "--seconds", description = "Of each warm-up and measurement (default: 5)")
  private int seconds = 5;

  private double handshakeMicros;

  /** Sends one message on each socket. */
  private interface Round {
    void run() throws IOException;
  }

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new TrackerReportsBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    Path folder = Files.createTempDirectory("segswarm-tracker");
    Path keys = folder.resolve("keys");
    Path policy = folder.resolve("policy.json");
    try {
      measureHandshakes();
      Files.writeString(keys, SECRET);
      measure(keys, policy, JWSAlgorithm.HS256, new MACSigner(SECRET));
      measure(
          keys, policy, JWSAlgorithm.RS256, new RSASSASigner(pair("RSA", 2048, keys).getPrivate()));
      measure(
          keys,
          policy,
          JWSAlgorithm.ES256,
          new ECDSASigner((ECPrivateKey) pair("EC", 256, keys).getPrivate()));
      return 0;
    } finally {
      for (Path path : List.of(keys, policy, folder)) {
        Files.deleteIfExists(path);
      }
    }
  }

  private void measureHandshakes() throws IOException, InterruptedException {
    try (Service tracker = Service.segswarm();
        Crowd crowd = new Crowd(List.of(tracker.address()), 100)) {
      crowd.growTo(viewers);
      crowd.saturate(Duration.ofSeconds(2L * seconds));
      Meter meter = new Meter(crowd, List.of(tracker), null);
      crowd.saturate(Duration.ofSeconds(seconds));
      handshakeMicros = meter.print("handshakes");
    }
  }

  private void measure(Path keys, Path policy, JWSAlgorithm algorithm, JWSSigner signer)
      throws IOException, InterruptedException, JOSEException {
    List<String> tokens = new ArrayList<>();
    while (tokens.size() < TOKENS) {
      JWTClaimsSet.Builder claims = new JWTClaimsSet.Builder().claim("stream", "*");
      claims.jwtID("" + tokens.size()).expirationTime(Date.from(Instant.now().plusSeconds(3600)));
      SignedJWT token = new SignedJWT(new JWSHeader(algorithm), claims.build());
      token.sign(signer);
      tokens.add(token.serialize());
    }
    List<PeerSocket> sockets = new ArrayList<>();
    try (Service tracker =
            Service.segswarm(
                "--console-token=" + SECRET,
                "--policy-file=" + policy,
                "--token-key=" + keys,
                "--max-messages-per-second=1000000");
        Selector selector = Selector.open()) {
      for (int i = 0; i < viewers; i++) {
        var local = new InetSocketAddress("127.1." + i / 2000 + "." + (1 + i / 10 % 200), 0);
        sockets.add(
            new PeerSocket(
                local, tracker.address(), "stream-" + i % STREAMS, tokens.get(i % TOKENS)));
        sockets.get(i).channel.register(selector, SelectionKey.OP_READ, sockets.get(i));
      }
      print("a token with " + algorithm, tracker, () -> showTokens(sockets, selector));
      if (algorithm.equals(JWSAlgorithm.HS256)) {
        print("a report", tracker, () -> report(sockets, selector));
      }
    } finally {
      for (PeerSocket socket : sockets) {
        socket.channel.close();
      }
    }
  }

  private void print(String what, Service tracker, Round round) throws IOException {
    repeat(round, 2 * seconds);
    long before = tracker.cpuMicros();
    long messages = repeat(round, seconds) * viewers;
    double micros = (double) (tracker.cpuMicros() - before) / messages;
    System.out.printf(
        "  %s: %.1f us of CPU, %.2f times a handshake%n", what, micros, micros / handshakeMicros);
  }

  private static long repeat(Round round, int seconds) throws IOException {
    long rounds = 0;
    for (long end = System.nanoTime() + seconds * 1_000_000_000L;
        System.nanoTime() < end;
        rounds++) {
      round.run();
    }
    return rounds;
  }

  /** A report has no reply, so one socket's token shows that the tracker has kept up. */
  private static void report(List<PeerSocket> sockets, Selector selector) throws IOException {
    for (PeerSocket socket : sockets) {
      socket.send(
          "{\"action\":\"report\",\"stream\":\""
              + socket.swarm
              + "\",\"kind\":\"browser\",\"cohort\":\"p2p\",\"reason\":\"none\",\"http_bytes\":"
              + "125000,\"p2p_bytes\":2375000,\"uploaded_bytes\":2400000,\"play_millis\":10000}");
    }
    showTokens(sockets.subList(sockets.size() - 1, sockets.size()), selector);
  }

  private static void showTokens(List<PeerSocket> sockets, Selector selector) throws IOException {
    for (PeerSocket socket : sockets) {
      socket.send(
          "{\"action\":\"watch\",\"stream\":\"%s\",\"token\":\"%s\"}"
              .formatted(socket.swarm, socket.id));
    }
    ByteBuffer scratch = ByteBuffer.allocate(4096);
    for (int replies = 0; replies < sockets.size(); selector.selectedKeys().clear()) {
      if (selector.select(60_000) == 0) {
        throw new IOException("the tracker does not answer");
      }
      for (SelectionKey ready : selector.selectedKeys()) {
        for (String reply : ((PeerSocket) ready.attachment()).read(scratch)) {
          if (!reply.contains("\"admitted\":true")) {
            throw new IOException("the tracker said " + reply);
          }
          replies++;
        }
      }
    }
  }

  /** Makes a key pair, and writes its public key to a file. */
  private static KeyPair pair(String algorithm, int bits, Path file)
      throws GeneralSecurityException, IOException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(bits);
    KeyPair pair = generator.generateKeyPair();
    String base64 = Base64.getMimeEncoder().encodeToString(pair.getPublic().getEncoded());
    Files.writeString(
        file, "-----BEGIN PUBLIC KEY-----\n" + base64 + "\n-----END PUBLIC KEY-----\n");
    return pair;
  }
}
