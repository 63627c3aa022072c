package dev.segswarm.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the lines of a {@code --config} file, without knowing what their names mean. */
final class ConfigFile {
  private static final Pattern BLANKS = Pattern.compile("^\\h+|\\h+$");
  private static final Pattern LINE =
      Pattern.compile("(?:--)?([A-Za-z][\\w-]*)(?:\\h*[=:]\\h*(.*)|\\h+#.*)?", Pattern.DOTALL);
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1(?:\\h+#.*)?");
  private static final Pattern COMMENT = Pattern.compile("\\h+#.*");

  /**
   * One line.
   *
   * @param place the file and the line's number, for messages
   * @param value null if the name stands alone
   */
  record Entry(String place, String name, @Nullable String value) {}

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
      if (parts.group(2) == null) {
        entries.add(new Entry(place, parts.group(1), null));
        continue;
      }
      String value = unquote(parts.group(2));
      if (value.indexOf('\uFFFD') >= 0) {
        throw new IllegalArgumentException(place + ": not valid text; save the file as UTF-8");
      }
      if (value.matches("[\u201c\u201e\u2018].*[\u201c\u201d\u2019]")) {
        throw new IllegalArgumentException(place + ": use straight quotes, or none");
      }
      entries.add(new Entry(place, parts.group(1), value));
    }
    return entries;
  }

  private static String unquote(String value) {
    Matcher quoted = QUOTED.matcher(value);
    return quoted.matches() ? quoted.group(2) : COMMENT.matcher(value).replaceFirst("");
  }
}
