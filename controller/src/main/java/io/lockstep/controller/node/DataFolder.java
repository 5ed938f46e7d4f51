package io.lockstep.controller.node;

import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogFailure;
import java.io.BufferedInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A node's data folder, locked while the node runs. A label file records the folder's node, engine
 * and cluster. Thread-safe.
 */
final class DataFolder implements AutoCloseable {
  /** Below the ephemeral ports, which an outgoing connection could take before the log listens. */
  private static final int FIRST_OWN_PORT = 32_000;

  private static final int LAST_OWN_PORT = 32_767;
  private static final int PORT_TRIES = 100;

  private static final String LABEL = "lockstep.properties";
  private static final String LOCK = "lock";

  /** The backup that a restored cluster starts from. It is deleted once the cluster exists. */
  private static final String SEED = "restored.backup";

  private final Path root;
  private final FileChannel lock;
  private final SortedMap<String, String> label = new TreeMap<>();

  private DataFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** Creates the folder if it does not exist. */
  static DataFolder open(Path root, String node, String engine) throws IOException {
    DataFolder folder = lock(root);
    try {
      folder.claim(node, engine);
      return folder;
    } catch (IOException e) {
      folder.close();
      throw e;
    }
  }

  /** Creates a folder from which a node, whatever its id, founds a cluster with this backup. */
  static void seed(Path root, Path backup, String digest) throws IOException {
    try (DataFolder folder = lock(root)) {
      if (Files.exists(root.resolve(LABEL)) || Files.exists(folder.log())) {
        throw new IOException(
            "the data folder " + root + " is in use already; restore into a new or empty one");
      }
      Path seed = root.resolve(SEED);
      try (FileOutputStream out = new FileOutputStream(seed.toFile())) {
        Files.copy(backup, out);
        out.getFD().sync();
      }
      if (!BackupRestore.digest(seed).equals(digest)) {
        throw new IOException(backup + " changed while it was being restored; restore it again");
      }
      folder.label.put("origin", digest);
      folder.save();
    }
  }

  /** The log engine's subfolder. */
  Path log() {
    return root.resolve("log");
  }

  /** Compiled models: a cache, which may be deleted. */
  Path schemas() {
    return root.resolve("schemas");
  }

  /** The digest of the backup that the folder was restored from, or empty. */
  synchronized String origin() {
    return label.getOrDefault("origin", "");
  }

  /** Whether the folder was restored from a backup, and its cluster has not been created yet. */
  synchronized boolean awaitsFounding() {
    return !origin().isEmpty() && !label.containsKey("cluster");
  }

  /** Refuses a backup that the engine could not keep as a snapshot. */
  synchronized void requireSeedOfAtMost(long bytes) throws IOException {
    if (awaitsFounding() && Files.size(root.resolve(SEED)) > bytes) {
      throw new IOException(
          "the engine %s holds at most %d MiB, and the restored backup is larger; restore it into a new folder, for another --engine"
              .formatted(label.get("engine"), bytes >> 20));
    }
  }

  /** The backup that a new cluster starts from, or null. */
  synchronized @Nullable InputStream openSeed() throws IOException {
    if (label.containsKey("cluster")) {
      throw LogFailure.damage(log(), "has lost the cluster that it held");
    }
    return origin().isEmpty()
        ? null
        : new BufferedInputStream(Files.newInputStream(root.resolve(SEED)));
  }

  /**
   * Records the id of the cluster in the log, which must never change, and the format level, which
   * keeps older releases from opening the folder.
   */
  synchronized void recordCluster(String cluster, int format) throws IOException {
    String known = label.putIfAbsent("cluster", cluster);
    if (known != null && !known.equals(cluster)) {
      throw LogFailure.damage(log(), "is of cluster " + cluster + ", and the rest of " + known);
    }
    boolean risen = format > Integer.parseInt(label.getOrDefault("format", "1"));
    if (risen) {
      label.put("format", Integer.toString(format));
    }
    if (known == null || risen) {
      save();
      Files.deleteIfExists(root.resolve(SEED));
    }
  }

  /**
   * The log address of a node without peers. It is on loopback, and reuses the previous port if
   * that is free, because nodes that were added later connect to that port.
   */
  synchronized String ownLogAddress() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    int before = Integer.parseInt(label.getOrDefault("port", "0"));
    for (int tries = 0; ; tries++) {
      int port =
          tries == 0 && before != 0
              ? before
              : ThreadLocalRandom.current().nextInt(FIRST_OWN_PORT, LAST_OWN_PORT + 1);
      try (ServerSocket probe = new ServerSocket(port, 1, loopback)) {
        return loopback.getHostAddress() + ":" + probe.getLocalPort();
      } catch (BindException taken) {
        if (tries == PORT_TRIES) {
          throw taken;
        }
      }
    }
  }

  /** Records the port from {@link #ownLogAddress}. It may change only while the node is alone. */
  synchronized void keepLogPort(int port, boolean alone) throws IOException {
    String before = label.put("port", Integer.toString(port));
    if (before != null && !before.equals(Integer.toString(port)) && !alone) {
      throw new IOException(
          "port "
              + before
              + " is in use, and the other nodes look for this one's log there; free it");
    }
    if (!Integer.toString(port).equals(before)) {
      save();
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  private static DataFolder lock(Path root) throws IOException {
    FileChannel lock;
    try {
      if (!Files.isDirectory(root)) {
        Files.createDirectories(root);
        // Owner only, because the folder will hold every device's configuration.
        Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
        ChecksummedFile.syncDirectoryEntry(root);
      }
      lock =
          FileChannel.open(root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (FileSystemException e) {
      String cause =
          e instanceof FileAlreadyExistsException
              ? "it is a file"
              : Objects.requireNonNullElse(e.getReason(), "permission denied");
      throw new IOException("the data folder " + root + " cannot be used: " + cause, e);
    }
    try {
      if (lock.tryLock() == null) {
        throw new OverlappingFileLockException();
      }
      return new DataFolder(root, lock);
    } catch (OverlappingFileLockException e) {
      lock.close();
      throw new IOException(
          "the data folder " + root + " is locked: another node is running on it", e);
    }
  }

  private synchronized void claim(String node, String engine) throws IOException {
    Path file = root.resolve(LABEL);
    if (Files.exists(file)) {
      requireKnownFormat(ChecksummedFile.readUnchecked(file).getOrDefault("format", ""));
      label.putAll(ChecksummedFile.read(file));
    } else if (Files.exists(log()) || Files.exists(root.resolve(SEED))) {
      throw LogFailure.damage(file, "is missing");
    }
    if (!label.containsKey("node")) {
      label.putAll(Map.of("node", node, "engine", engine));
      save();
    }
    expect(
        "engine",
        engine,
        "is of the engine %s, not %s; to change engines, restore a backup into a new folder");
    expect("node", node, "belongs to node %s, not %s; set --node-id, or use another folder");
    if (!label.containsKey("cluster")) {
      checkSeed();
    } else if (Objects.requireNonNullElse(log().toFile().list(), new String[0]).length == 0) {
      throw LogFailure.damage(log(), "is missing or empty");
    }
  }

  private void checkSeed() throws IOException {
    Path file = root.resolve(SEED);
    if (!origin().isEmpty()
        && !(Files.exists(file) && BackupRestore.digest(file).equals(origin()))) {
      throw LogFailure.damage(file, "is not the backup that was restored");
    }
  }

  private void requireKnownFormat(String format) throws IOException {
    if (format.matches("\\d{1,9}") && Integer.parseInt(format) > State.FORMAT) {
      throw new IOException(
          "the data folder %s has format %s, and this release of Lockstep reads format %d; run a newer release"
              .formatted(root, format, State.FORMAT));
    }
  }

  private void expect(String key, String wanted, String complaint) throws IOException {
    String found = label.get(key);
    if (!wanted.equals(found)) {
      throw new IOException("the data folder " + root + " " + complaint.formatted(found, wanted));
    }
  }

  private void save() throws IOException {
    label.putIfAbsent("format", "1");
    ChecksummedFile.write(root.resolve(LABEL), label);
  }
}
