package dev.segswarm.web.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.web.internal.page.PageNode;
import java.io.File;
import java.net.Socket;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortabilityTest {
  /** Does all that portable code must not. */
  public static final class Offender {
    public static void main(String[] arguments) throws Exception {
      new Thread(() -> {}).start();
      new File("x").exists();
      new Socket("localhost", 1).close();
      HttpClient.newHttpClient();
      Offender.class.getMethods();
      new java.math.BigDecimal("1").negate();
    }
  }

  @Test
  void theEntryPointReachesNoThreadFileSocketReflectionOrHttpClient(@TempDir Path folder) {
    Path script = folder.resolve("engine.js");

    assertThat(ScriptCompiler.compile(PageNode.class, Set.of(), script)).isEmpty();
    assertThat(script).content().contains("#EXT-X-STREAM-INF", "SegmentTimeline", "StreamIndex");
  }

  @Test
  void eachOfThoseIsFoundAndTracedToItsCaller(@TempDir Path folder) {
    List<String> problems =
        ScriptCompiler.compile(Offender.class, Set.of(), folder.resolve("x.js"));

    for (String what :
        List.of(
            "a thread",
            "a file",
            "java.net.Socket",
            "java.net.http",
            "reflection",
            "a large part")) {
      assertThat(problems)
          .anyMatch(problem -> problem.contains(what) && problem.contains("Offender.main"), what);
    }
  }

  @Test
  void whatAnEditionLeavesOutStillExists() throws ClassNotFoundException {
    for (EngineEdition edition : EngineEdition.values()) {
      for (String omitted : edition.omittedMethods()) {
        String[] names = omitted.split("#");
        assertThat(Class.forName(names[0]).getDeclaredMethods())
            .as(omitted)
            .anyMatch(
                method -> names[1].matches("\\*|<init>") || names[1].equals(method.getName()));
      }
    }
  }
}
