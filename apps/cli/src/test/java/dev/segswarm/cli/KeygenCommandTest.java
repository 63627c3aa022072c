package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.Signature;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeygenCommandTest {
  @TempDir Path folder;

  @Test
  void theTwoFilesAreAPairAndTheSecretOneIsTheOwnersAlone() throws Exception {
    String name = folder.resolve("show").toString();

    assertThat(Outcome.of("keygen", name).code()).isZero();

    Signature signature = Signature.getInstance("Ed25519");
    signature.initSign(new KeyFiles.Private().convert(name + ".key"));
    signature.update((byte) 1);
    byte[] signed = signature.sign();
    signature.initVerify(new KeyFiles.Public().convert(name + ".pub"));
    signature.update((byte) 1);
    assertThat(signature.verify(signed)).isTrue();
    assertThat(Files.getPosixFilePermissions(Path.of(name + ".key")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void aKeyIsNeverOverwritten() throws IOException {
    Path old = Files.writeString(folder.resolve("show.key"), "old");

    Outcome outcome = Outcome.of("keygen", folder.resolve("show").toString());

    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.err()).contains("show.key exists");
    assertThat(old).hasContent("old");
  }
}
