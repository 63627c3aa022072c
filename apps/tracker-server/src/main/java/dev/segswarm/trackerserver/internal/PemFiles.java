package dev.segswarm.trackerserver.internal;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A certificate chain and its key, in the forms that certbot, acme.sh and openssl write. */
public record PemFiles(Path certificateChain, Path privateKey) {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_0 = {0x02, 1, 0};
  private static final int CACHED_TLS_SESSIONS = 1024;

  SslContext load() throws IOException {
    List<X509Certificate> chain = readChain();
    return SslContextBuilder.forServer(readKey(chain.get(0).getPublicKey()), chain)
        // Clients stay for hours and rarely come back, so a large cache would only hold memory.
        .sessionCacheSize(CACHED_TLS_SESSIONS)
        .build();
  }

  private List<X509Certificate> readChain() throws IOException {
    var chain = new ArrayList<X509Certificate>();
    try {
      var factory = CertificateFactory.getInstance("X.509");
      for (MatchResult block : blocks(certificateChain, "CERTIFICATE")) {
        var der = new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(2)));
        chain.add((X509Certificate) factory.generateCertificate(der));
      }
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(certificateChain + " holds a damaged certificate", e);
    }
    return chain;
  }

  private PrivateKey readKey(PublicKey publicKey) throws IOException {
    MatchResult block = blocks(privateKey, "PRIVATE KEY").get(0);
    if (block.group().contains("ENCRYPTED")) {
      throw new IOException(privateKey + " is encrypted; decrypt it with: openssl pkey -in FILE");
    }
    try {
      byte[] der = Base64.getMimeDecoder().decode(block.group(2));
      byte[] pkcs8 = block.group(1).equals("PRIVATE KEY") ? der : toPkcs8(der, publicKey);
      PrivateKey key =
          KeyFactory.getInstance(publicKey.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
      requirePair(key, publicKey);
      return key;
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(
          privateKey + " is not the key of the first certificate in " + certificateChain, e);
    }
  }

  private static List<MatchResult> blocks(Path file, String kind) throws IOException {
    List<MatchResult> blocks =
        BLOCK
            .matcher(TextFile.read(file))
            .results()
            .filter(b -> b.group(1).endsWith(kind))
            .toList();
    if (blocks.isEmpty()) {
      throw new IOException(file + " has no PEM block that starts -----BEGIN " + kind);
    }
    return blocks;
  }

  /** A renewal replaces two files, and TLS itself would accept one of each until a client came. */
  private static void requirePair(PrivateKey key, PublicKey publicKey)
      throws GeneralSecurityException {
    var signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(publicKey);
    if (!signature.verify(signed)) {
      throw new GeneralSecurityException("The signature does not verify");
    }
  }

  /** Java reads only PKCS #8: an older RSA or EC key, wrapped with its algorithm's identifier. */
  private static byte[] toPkcs8(byte[] key, PublicKey publicKey) {
    byte[] info = publicKey.getEncoded();
    int start = 2 + (info[1] < 0 ? info[1] & 0x7F : 0);
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, key));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    var out = new ByteArrayOutputStream();
    out.write(tag);
    if (length > 0xFF) {
      out.write(0x82);
      out.write(length >> 8);
    } else if (length > 0x7F) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
