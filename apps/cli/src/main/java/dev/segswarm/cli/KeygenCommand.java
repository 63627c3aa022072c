package dev.segswarm.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.Key;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Makes the key pair for signed digests. */
@Command(
    name = "keygen",
    description =
        "Make an Ed25519 key pair, with which a seeder signs segments and viewers check them.",
    footer = {
      "%nExample:",
      "  segswarm keygen show",
      "  segswarm seed URL --port 8081 --signing-key show.key",
      "  segswarm proxy URL --port 8080 --trusted-key show.pub"
    })
final class KeygenCommand implements Callable<Integer> {
  private static final int PEM_WIDTH = 64;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "Writes NAME.key and NAME.pub. Default: segswarm.")
  private String name = "segswarm";

  @Override
  public Integer call() throws IOException, NoSuchAlgorithmException {
    Path secret = Path.of(name + ".key");
    Path open = Path.of(name + ".pub");
    for (Path file : List.of(secret, open)) {
      if (Files.exists(file)) {
        throw new IOException(
            file + " exists, and a key is never overwritten; choose another name");
      }
    }
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    if (FileSystems.getDefault().supportedFileAttributeViews().contains("posix")) {
      Files.createFile(
          secret,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }
    Files.writeString(secret, pem("PRIVATE KEY", keys.getPrivate()));
    Files.writeString(open, pem("PUBLIC KEY", keys.getPublic()));
    PrintWriter out = spec.commandLine().getOut();
    out.println(secret + ": the private key, for the seeder's --signing-key alone");
    out.println(open + ": the public key, for every viewer's --trusted-key");
    return 0;
  }

  private static String pem(String label, Key key) {
    String body =
        Base64.getMimeEncoder(PEM_WIDTH, new byte[] {'\n'}).encodeToString(key.getEncoded());
    return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
  }
}
