package dev.segswarm.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the lines of a {@code --config} file, without knowing what their names mean. */
final class ConfigFile {
  /** With the invisible characters that come along when text is copied from a web page. */
  private static final Pattern BLANKS = Pattern.compile("^[\\h\\p{Cf}]+|[\\h\\p{Cf}]+$");

  private static final Pattern LINE =
      Pattern.compile(
          "(?:--)?([A-Za-z][\\w-]*)(?:\\h*[=:][\\h\\p{Cf}]*(.*)|\\h+[#;].*)?", Pattern.DOTALL);

  /**
   * One line.
   *
   * @param place the file and the line's number, for messages
   * @param text all that follows the equals sign, for {@link ConfigValue}; null if the name stands
   *     alone
   */
  record Entry(String place, String name, @Nullable String text) {}

  private ConfigFile() {}

  static List<Entry> read(Path file) {
    List<Entry> entries = new ArrayList<>();
    int number = 0;
    for (String raw : TextFile.read(file).lines().toList()) {
      String place = file + ", line " + ++number;
      String line = BLANKS.matcher(raw).replaceAll("");
      if (line.isEmpty() || line.startsWith("#") || line.startsWith(";")) {
        continue;
      }
      // The line itself is never shown, as it may hold a secret.
      Matcher parts = LINE.matcher(line);
      if (!parts.matches()) {
        throw new IllegalArgumentException(place + ": expected 'name = value'");
      }
      entries.add(new Entry(place, parts.group(1), parts.group(2)));
    }
    return entries;
  }
}
