package io.lockstep.controller.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.controller.core.state.State;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Properties;

/** A node's folder, locked for as long as it runs. A label in it says whose it is. */
final class DataFolder implements AutoCloseable {
  private static final String LABEL = "lockstep.properties";
  private static final String LOCK = "lock";

  private final Path root;
  private final FileChannel lock;
  private final Properties label = new Properties();

  private DataFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** Makes the folder if there is none. */
  static DataFolder open(Path root, String node, String engine) throws IOException {
    FileChannel lock;
    try {
      Files.createDirectories(root);
      lock =
          FileChannel.open(root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (FileSystemException e) {
      String cause =
          e instanceof FileAlreadyExistsException
              ? "it is a file"
              : Objects.requireNonNullElse(e.getReason(), "permission denied");
      throw new IOException("the data folder " + root + " cannot be used: " + cause, e);
    }
    DataFolder folder = new DataFolder(root, lock);
    try {
      folder.claim(node, engine);
      return folder;
    } catch (IOException e) {
      folder.close();
      throw e;
    }
  }

  /** The engine's own part. */
  Path log() {
    return root.resolve("log");
  }

  /**
   * Where the log of a node without peers listens: on loopback, and at the same port each time if
   * that is free, since nodes that were added later look for it there.
   */
  String ownLogAddress() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    int before = Integer.parseInt(label.getProperty("port", "0"));
    int port;
    try (ServerSocket socket = new ServerSocket(before, 1, loopback)) {
      port = socket.getLocalPort();
    } catch (BindException taken) {
      try (ServerSocket socket = new ServerSocket(0, 1, loopback)) {
        port = socket.getLocalPort();
      }
    }
    if (port != before) {
      label.setProperty("port", Integer.toString(port));
      save();
    }
    return loopback.getHostAddress() + ":" + port;
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  private void claim(String node, String engine) throws IOException {
    try {
      if (lock.tryLock() == null) {
        throw new OverlappingFileLockException();
      }
    } catch (OverlappingFileLockException e) {
      throw new IOException(
          "the data folder " + root + " is locked: another node is running on it", e);
    }
    if (!Files.exists(root.resolve(LABEL))) {
      label.setProperty("format", Integer.toString(State.FORMAT));
      label.setProperty("engine", engine);
      label.setProperty("node", node);
      save();
      return;
    }
    try (Reader in = Files.newBufferedReader(root.resolve(LABEL))) {
      label.load(in);
    }
    expect(
        "format",
        Integer.toString(State.FORMAT),
        "has format %s, and this release of Lockstep reads format %s; run a newer release");
    expect(
        "engine",
        engine,
        "is of the engine %s, not %s; to change engines, restore a backup into a new folder");
    expect("node", node, "belongs to node %s, not %s; set --node-id, or use another folder");
  }

  private void expect(String key, String wanted, String complaint) throws IOException {
    String found = label.getProperty(key);
    if (!wanted.equals(found)) {
      throw new IOException("the data folder " + root + " " + complaint.formatted(found, wanted));
    }
  }

  private void save() throws IOException {
    Path draft = root.resolve(LABEL + ".draft");
    try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
      label.store(new OutputStreamWriter(out, UTF_8), null);
      out.getFD().sync();
    }
    Files.move(draft, root.resolve(LABEL), StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel folder = FileChannel.open(root)) {
      folder.force(true);
    }
  }
}
