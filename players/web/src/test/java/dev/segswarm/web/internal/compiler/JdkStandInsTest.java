package dev.segswarm.web.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JdkStandInsTest {
  /** Node.js has the hashes that a page gets from a package. */
  private static final String HASHES =
      """
      import crypto from 'node:crypto'
      export const createHash = (name) => crypto.createHash(name.replace('-', ''))
      """;

  @Test
  void theCompiledProbePrintsWhatTheJvmDoes(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("package.json"), "{\"imports\": {\"#hashes\": \"./hashes.mjs\"}}");
    Files.writeString(folder.resolve("hashes.mjs"), HASHES);
    Path run = folder.resolve("run.mjs");
    Files.writeString(
        run, "import { results } from './probe.mjs'; process.stdout.write(results())");

    assertThat(ScriptCompiler.compile(Probe.class, Set.of(), folder.resolve("probe.mjs")))
        .isEmpty();

    assertThat(Program.run(List.of("node", run.toString())).lines())
        .hasSizeGreaterThan(200)
        .containsExactlyElementsOf(Probe.results().lines().toList());
  }
}
