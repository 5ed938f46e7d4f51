package io.lockstep.cli.process;

import io.lockstep.cli.terminal.ExitCode;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Ties a process to the one that started it. The parent holds its standard input open, and the
 * system closes that when the parent ends, even by {@code kill -9}.
 */
public final class ParentWatchdog {
  /** Names a scratch folder, to delete when the parent has gone. */
  static final String PROPERTY = "lockstep.tether";

  private ParentWatchdog() {}

  public static void holdIfAsked() {
    String scratch = System.getProperty(PROPERTY);
    if (scratch != null) {
      Thread holder = new Thread(() -> hold(Path.of(scratch)), "tether");
      holder.setDaemon(true);
      holder.start();
    }
  }

  /** As much as it can: others may be deleting it too, or still be writing there. */
  public static void delete(Path folder) {
    File[] entries = Files.isSymbolicLink(folder) ? null : folder.toFile().listFiles();
    for (File entry : entries == null ? new File[0] : entries) {
      delete(entry.toPath());
    }
    folder.toFile().delete();
  }

  private static void hold(Path scratch) {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe says the same as a closed one.
    }
    delete(scratch);
    Runtime.getRuntime().halt(ExitCode.FAILED.code());
  }
}
