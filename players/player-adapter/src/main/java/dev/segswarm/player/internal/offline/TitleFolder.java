package dev.segswarm.player.internal.offline;

import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.internal.Disk;
import dev.segswarm.storage.internal.SegmentFile;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One title's folder, finished or not. Its methods wait for the disk. */
public final class TitleFolder {
  /** What stands before a title's id where a URL is expected. */
  public static final String SCHEME = "offline:";

  private static final int ID_LENGTH = 12;
  private static final Pattern ID = Pattern.compile("[0-9a-f]{" + ID_LENGTH + "}");
  private static final String RECORD = "title.json";

  private final StoreFolder store;
  private final String id;
  private final Path path;

  private TitleFolder(StoreFolder store, String id) {
    this.store = store;
    this.id = id;
    this.path = parent(store).resolve(id);
  }

  /** Where a URL is stored. */
  public static TitleFolder forUrl(StoreFolder store, String url) {
    return new TitleFolder(store, Disk.nameOf(url).substring(0, ID_LENGTH));
  }

  /** The folder for an id, with or without the scheme; null if no title could have that id. */
  public static @Nullable TitleFolder forId(StoreFolder store, String name) {
    String id = name.strip().replaceFirst("^" + SCHEME, "");
    return ID.matcher(id).matches() ? new TitleFolder(store, id) : null;
  }

  public static List<TitleFolder> all(StoreFolder store) throws IOException {
    List<TitleFolder> all = new ArrayList<>();
    for (Path child : Disk.children(parent(store))) {
      TitleFolder folder = forId(store, String.valueOf(child.getFileName()));
      if (folder != null) {
        all.add(folder);
      }
    }
    return all;
  }

  public static Path parent(StoreFolder store) {
    return store.root().resolve("titles");
  }

  public String id() {
    return id;
  }

  public boolean exists() {
    return Files.exists(path);
  }

  /** Whether a damaged segment that was fetched again may be put back. */
  boolean canBeRepaired() {
    return store.isWritable() && Files.exists(path.resolve(RECORD));
  }

  /** Null if the title is unfinished or gone. */
  public @Nullable TitleRecord record() throws IOException {
    byte[] bytes;
    try {
      bytes = Files.readAllBytes(path.resolve(RECORD));
    } catch (NoSuchFileException e) {
      return null;
    }
    try {
      return TitleJson.read(bytes);
    } catch (IOException e) {
      throw new IOException(
          path.resolve(RECORD) + " is damaged (" + e.getMessage() + "); remove title " + id, e);
    }
  }

  /** Null if it is missing or damaged. */
  public @Nullable SegmentBytes read(SegmentKey key) throws IOException {
    return SegmentFile.read(SegmentFile.pathOf(path, key), key);
  }

  public void write(SegmentKey key, SegmentBytes data) throws IOException {
    store.write(SegmentFile.pathOf(path, key), true, file -> SegmentFile.write(file, key, data));
  }

  /** Lists the title, once all that the record names is safely on disk. */
  public void commit(TitleRecord record) throws IOException {
    for (Path child : Disk.children(path)) {
      if (Files.isDirectory(child)) {
        Disk.syncFolder(child);
      }
    }
    Disk.syncFolder(path);
    store.write(path.resolve(RECORD), TitleJson.write(record));
    Disk.syncFolder(parent(store));
  }

  /** Deletes what the record does not name, be it everything, unless it changed after a moment. */
  public void sweep(Instant untouchedSince) throws IOException {
    TitleRecord record = record();
    if (record == null) {
      if (isUntouched(Disk.children(path), untouchedSince)) {
        discard();
      }
      return;
    }
    Path files = SegmentFile.folderOf(path, TitleRecord.File.FOLDER);
    Set<Path> named = new HashSet<>(List.of(files, path.resolve(RECORD)));
    record.tracks().forEach(track -> named.add(SegmentFile.folderOf(path, track.content())));
    record.files().forEach(file -> named.add(SegmentFile.pathOf(path, file.key())));
    for (Path folder : List.of(path, files)) {
      for (Path child : Disk.children(folder)) {
        if (!named.contains(child) && isUntouched(List.of(child), untouchedSince)) {
          store.discard(child);
        }
      }
    }
  }

  /** Deletes a track's segments. */
  public void discard(String content) throws IOException {
    store.discard(SegmentFile.folderOf(path, content));
  }

  public void discard() throws IOException {
    store.discard(path);
  }

  private static boolean isUntouched(List<Path> paths, Instant since) throws IOException {
    for (Path path : paths) {
      if (Files.getLastModifiedTime(path).toInstant().isAfter(since)) {
        return false;
      }
    }
    return true;
  }
}
