package dev.segswarm.acceptance.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual's Java is copied from the marked regions in {@code examples/}, which CI runs. */
class SnippetsTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^ *```java\\R(.*?)\\R *```");
  private static final Pattern REGION =
      Pattern.compile("(?s)// @start region=\\S+\\R(.*?)\\R *// @end");
  private static final Pattern MAKES_A_NODE =
      Pattern.compile("(SwarmNode|HybridLoader|LoaderSettings|StoreRequest)\\.builder\\(");

  @Test
  void everyJavaBlockIsARegionOfAnExample() throws IOException {
    List<String> regions = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Project.ROOT.resolve("examples/src"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        regions.addAll(find(REGION, file));
      }
    }

    assertThat(blocks()).isNotEmpty().allSatisfy(block -> assertThat(regions).contains(block));
  }

  @Test
  void aBlockThatMakesANodeShowsItsTrackersAndStunServers() throws IOException {
    assertThat(blocks())
        .filteredOn(block -> MAKES_A_NODE.matcher(block).find())
        .isNotEmpty()
        .allSatisfy(block -> assertThat(block).contains(".trackerAnnounce(", ".rtcConfig("));
  }

  private static List<String> blocks() throws IOException {
    List<String> blocks = new ArrayList<>(find(BLOCK, Project.ROOT.resolve("README.md")));
    try (Stream<Path> pages = Files.list(Project.ROOT.resolve("docs"))) {
      for (Path page : pages.filter(Files::isRegularFile).toList()) {
        blocks.addAll(find(BLOCK, page));
      }
    }
    return blocks;
  }

  private static List<String> find(Pattern pattern, Path file) throws IOException {
    return pattern
        .matcher(Files.readString(file))
        .results()
        .map(match -> match.group(1).stripIndent())
        .toList();
  }
}
