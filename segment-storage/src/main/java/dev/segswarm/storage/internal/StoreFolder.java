package dev.segswarm.storage.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A store's folder. Checks its format version, locks it for one writer, and changes files
 * atomically.
 */
public final class StoreFolder implements AutoCloseable {
  private static final int VERSION = 1;
  private static final String FORMAT_FILE = "segswarm-store";
  private static final String LOCK_FILE = "segswarm-store.lock";
  private static final String SCRATCH = "segswarm-store.tmp";
  private static final Pattern FORMAT = Pattern.compile("format (\\d{1,9})\\b");

  /** Closing a second channel to a lock file would silently release this process's lock. */
  private static final Set<Path> OWNED = ConcurrentHashMap.newKeySet();

  /** Writes the content of a new file. */
  public interface Content {
    void writeTo(FileChannel file) throws IOException;
  }

  private final Path root;
  private volatile @Nullable FileChannel lock;

  /** The file system's identities of the folder and the lock file, as they were when locked. */
  private volatile @Nullable Object rootKey;

  private volatile @Nullable Object lockKey;
  private volatile boolean closed;
  private final AtomicLong scratchNames = new AtomicLong();

  private StoreFolder(Path root) {
    this.root = root;
  }

  /** Opens a store without changing a byte of it. A folder that is missing is an empty store. */
  public static StoreFolder read(Path folder) throws IOException {
    checkFormat(folder);
    return new StoreFolder(folder.toAbsolutePath());
  }

  /** Opens or makes a store as its only writer, and clears away what a crash left behind. */
  public static StoreFolder own(Path folder) throws IOException {
    checkFormat(folder);
    Path root;
    try {
      root =
          Files.createDirectories(Files.exists(folder) ? folder.toRealPath() : folder).toRealPath();
    } catch (FileSystemException e) {
      throw cannotWrite(folder, e);
    }
    if (!OWNED.add(root)) {
      throw new IOException("the store " + folder + " is already open for writing in this process");
    }
    StoreFolder store = new StoreFolder(root);
    try {
      store.takeLock();
      // Checked again under the lock, as another version may have just made a store here.
      checkFormat(root);
      store.prepare();
      return store;
    } catch (IOException e) {
      store.close();
      OWNED.remove(root);
      throw e instanceof FileSystemException refusal ? cannotWrite(folder, refusal) : e;
    }
  }

  /** Whether a store of any version has been made in a folder. */
  public static boolean isStore(Path folder) {
    return Files.exists(folder.resolve(FORMAT_FILE));
  }

  public Path root() {
    return root;
  }

  public boolean isWritable() {
    return lock != null && !closed;
  }

  /** False once the folder, or a part that a writer needs, has been deleted or replaced. */
  public boolean isIntact() {
    return holdsTheLock() && isStore(root) && Files.isDirectory(root.resolve(SCRATCH));
  }

  /** Makes an owned store writable again after its folder was deleted, emptied or replaced. */
  public synchronized void reclaim() throws IOException {
    if (!isWritable()) {
      throw new IOException("the store " + root + " is not open for writing");
    }
    try {
      Files.createDirectories(root);
      if (isStore(root) || !Objects.equals(rootKey, identityOf(root))) {
        checkFormat(root);
      }
      if (!holdsTheLock()) {
        takeLock();
      }
      prepare();
    } catch (FileSystemException e) {
      throw cannotWrite(root, e);
    }
  }

  /**
   * Puts a file in place whole or not at all, readable by its owner alone.
   *
   * @param durable whether it must be on the disk itself before it gets its name
   */
  public void write(Path target, boolean durable, Content content) throws IOException {
    Path scratch = scratch();
    try {
      try (FileChannel file = Disk.createPrivateFile(scratch)) {
        content.writeTo(file);
        if (durable) {
          file.force(false);
        }
      }
      Disk.createPrivateFolders(Objects.requireNonNull(target.getParent()));
      Files.move(scratch, target, ATOMIC_MOVE);
    } catch (IOException e) {
      Files.deleteIfExists(scratch);
      throw cannotWrite(root, e);
    }
  }

  /** Writes a small file durably. */
  public void write(Path target, byte[] bytes) throws IOException {
    write(target, true, file -> Disk.writeAll(file, ByteBuffer.wrap(bytes)));
    Disk.syncFolder(Objects.requireNonNull(target.getParent()));
  }

  /** Removes a file or a folder, which vanishes from its place at once and as a whole. */
  public void discard(Path path) throws IOException {
    if (Files.exists(path, NOFOLLOW_LINKS)) {
      Disk.deleteTree(Files.move(path, scratch(), ATOMIC_MOVE));
    }
  }

  @Override
  public synchronized void close() {
    FileChannel held = lock;
    if (held != null && !closed) {
      closed = true;
      try {
        held.close();
      } catch (IOException e) {
        LoggerFactory.getLogger(StoreFolder.class).warn("Cannot unlock {}", root, e);
      }
      OWNED.remove(root);
    }
  }

  private void takeLock() throws IOException {
    FileChannel earlier = lock;
    if (earlier != null) {
      earlier.close();
    }
    FileChannel opened = FileChannel.open(root.resolve(LOCK_FILE), CREATE, WRITE);
    lock = opened;
    if (opened.tryLock() == null) {
      opened.close();
      throw new IOException(
          "the store " + root + " is in use by another process; stop it, or use another folder");
    }
    rootKey = identityOf(root);
    lockKey = identityOf(root.resolve(LOCK_FILE));
  }

  private boolean holdsTheLock() {
    FileChannel held = lock;
    try {
      return held != null
          && held.isOpen()
          && Objects.equals(lockKey, identityOf(root.resolve(LOCK_FILE)));
    } catch (IOException gone) {
      return false;
    }
  }

  /** Null on a file system that has no such identities. */
  private static @Nullable Object identityOf(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }

  private Path scratch() throws IOException {
    if (!isWritable()) {
      throw new IOException("the store " + root + " is not open for writing");
    }
    return root.resolve(SCRATCH).resolve(Long.toString(scratchNames.incrementAndGet()));
  }

  private void prepare() throws IOException {
    Disk.deleteTree(root.resolve(SCRATCH));
    Disk.createPrivateFolders(root.resolve(SCRATCH));
    if (!isStore(root)) {
      write(root.resolve(FORMAT_FILE), ("format " + VERSION + "\n").getBytes(ISO_8859_1));
    }
  }

  private static void checkFormat(Path folder) throws IOException {
    if (!Files.exists(folder)) {
      return;
    }
    if (!Files.isDirectory(folder)) {
      throw new IOException("the store " + folder + " is a file, not a folder");
    }
    if (!isStore(folder)) {
      // A store deletes unknown files in these two folders, so it must not adopt existing ones.
      if (Files.exists(folder.resolve("cache")) || Files.exists(folder.resolve("titles"))) {
        throw new IOException(
            folder + " is no store, yet has a 'cache' or 'titles' in it; use another folder");
      }
      return;
    }
    Matcher format;
    try (InputStream in = Files.newInputStream(folder.resolve(FORMAT_FILE))) {
      format = FORMAT.matcher(new String(in.readNBytes(100), ISO_8859_1));
    }
    if (!format.find()) {
      throw new IOException(folder.resolve(FORMAT_FILE) + " is damaged: it names no format");
    }
    if (Integer.parseInt(format.group(1)) > VERSION) {
      throw new IOException(
          "the store %s has format %s, from a newer segswarm; this one reads up to format %s"
              .formatted(folder, format.group(1), VERSION));
    }
  }

  private static IOException cannotWrite(Path folder, IOException cause) {
    String why =
        cause instanceof FileSystemException refusal ? refusal.getReason() : cause.getMessage();
    if (why == null) {
      why = cause instanceof AccessDeniedException ? "permission denied" : cause.toString();
    }
    return new IOException("cannot write to the store " + folder + ": " + why, cause);
  }
}
