package dev.segswarm.trackerserver.internal;

import dev.segswarm.trackerserver.internal.protocol.Id;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads a file of info hashes: one a line, as 40 hex digits or as 20 characters. */
final class AllowList {
  private static final Pattern LINE =
      Pattern.compile("(?:(\\p{XDigit}{40})|([!-~&&[^#]][!-~]{19}))?(?:(?:^|\\h+)#.*)?");

  private AllowList() {}

  static Set<Id> read(Path file) throws IOException {
    var infoHashes = new HashSet<Id>();
    List<String> lines = TextFile.read(file).lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      var line = LINE.matcher(lines.get(i).replace('\u00A0', ' ').strip());
      if (!line.matches()) {
        throw new IOException(
            file + ", line " + (i + 1) + ": an info hash is 40 hex digits or 20 characters");
      }
      if (line.group(1) != null) {
        infoHashes.add(Id.of(HexFormat.of().parseHex(line.group(1))));
      } else if (line.group(2) != null) {
        infoHashes.add(Id.of(line.group(2).getBytes(StandardCharsets.US_ASCII)));
      }
    }
    return infoHashes;
  }
}
