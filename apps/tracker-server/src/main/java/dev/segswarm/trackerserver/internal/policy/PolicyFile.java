package dev.segswarm.trackerserver.internal.policy;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.TextDecoder;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/** The file in which a node's policies outlast it. Writing blocks. */
final class PolicyFile {
  private static final int DEPTH = 4;

  private final Path path;
  private long writtenVersion = -1;

  PolicyFile(Path path) {
    this.path = path.toAbsolutePath();
  }

  Map<String, Decision> read() throws IOException {
    Map<String, Decision> decisions = new HashMap<>();
    if (Files.notExists(path)) {
      return decisions;
    }
    try {
      String text = TextDecoder.trim(TextDecoder.decode(Files.readAllBytes(path)));
      Json json = Json.read(JsonReader.strict(text.isEmpty() ? "{}" : text, DEPTH));
      for (Map.Entry<String, Json> stream : json.asObject().entrySet()) {
        decisions.put(stream.getKey(), Decision.read(stream.getValue(), true));
      }
    } catch (JsonException | IllegalArgumentException e) {
      throw new IOException(path + " is no policy file: " + e.getMessage(), e);
    } catch (IOException e) {
      throw new IOException("Cannot read " + path + ": " + e, e);
    }
    return decisions;
  }

  /** Replaces the file in one step, unless a later version has overtaken this one. */
  synchronized void write(long version, Map<String, Decision> decisions) throws IOException {
    if (version < writtenVersion) {
      return;
    }
    StringJoiner text = new StringJoiner(",\n", "{\n", "\n}\n");
    new TreeMap<>(decisions)
        .forEach((name, each) -> text.add(JsonWriter.ascii().value(name) + ":" + each.text()));
    Path fresh = path.resolveSibling(path.getFileName() + ".new");
    try {
      Files.writeString(fresh, text.toString());
      try (FileChannel channel = FileChannel.open(fresh, StandardOpenOption.WRITE)) {
        channel.force(true);
      }
      Files.move(fresh, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new IOException("Cannot write " + path + ": " + e, e);
    }
    writtenVersion = version;
  }
}
