package io.lockstep.cli.process;

import io.lockstep.cli.terminal.ExitCode;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Ends this process when its parent ends. The parent holds this process's standard input open, and
 * the operating system closes it when the parent ends, even by {@code kill -9}.
 */
public final class ParentWatchdog {
  /** Turns the watchdog on, and names a scratch folder to delete when the parent has ended. */
  static final String PROPERTY = "lockstep.tether";

  private ParentWatchdog() {}

  public static void startIfRequested() {
    String scratch = System.getProperty(PROPERTY);
    if (scratch != null) {
      Thread watchdog = new Thread(() -> haltWhenParentEnds(Path.of(scratch)), "tether");
      watchdog.setDaemon(true);
      watchdog.start();
    }
  }

  /**
   * Deletes as much of a folder as possible. Other processes may be deleting or writing there too.
   */
  public static void delete(Path folder) {
    File[] entries = Files.isSymbolicLink(folder) ? null : folder.toFile().listFiles();
    for (File entry : entries == null ? new File[0] : entries) {
      delete(entry.toPath());
    }
    folder.toFile().delete();
  }

  private static void haltWhenParentEnds(Path scratch) {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe also means that the parent has ended.
    }
    delete(scratch);
    Runtime.getRuntime().halt(ExitCode.FAILED.code());
  }
}
