package dev.segswarm.acceptance.project;

import dev.segswarm.acceptance.support.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the libraries' {@code module-info.java} files say. */
final class ModuleInfos {
  private static final Pattern MODULE = Pattern.compile("<module>(.*)</module>");
  private static final Pattern EXPORTS =
      Pattern.compile("exports ([\\w.]+)(?:\\s+to\\s+([^;]+))?;");

  private ModuleInfos() {}

  /** Each exported package with the modules that it is limited to, all without "dev.segswarm.". */
  static Map<String, Set<String>> exports() throws IOException {
    Map<String, Set<String>> exports = new HashMap<>();
    Matcher module = MODULE.matcher(Files.readString(Project.ROOT.resolve("pom.xml")));
    while (module.find()) {
      Path file = Project.ROOT.resolve(module.group(1)).resolve("src/main/java/module-info.java");
      String text = Files.exists(file) ? Files.readString(file).replace("dev.segswarm.", "") : "";
      for (Matcher line = EXPORTS.matcher(text); line.find(); ) {
        exports.put(
            line.group(1), line.group(2) == null ? Set.of() : Set.of(line.group(2).split(",\\s*")));
      }
    }
    return exports;
  }
}
