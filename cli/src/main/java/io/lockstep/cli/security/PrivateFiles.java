package io.lockstep.cli.security;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;

/** Writes files that a running node may read at any moment. */
final class PrivateFiles {
  private PrivateFiles() {}

  /**
   * Replaces a file atomically. An existing file keeps its owner and mode, or the node might no
   * longer be able to read it.
   *
   * @param mode the mode of a new file, such as "rw-------"
   */
  static void replace(Path given, String text, String mode) throws IOException {
    Path file = Files.exists(given) ? given.toRealPath() : given.toAbsolutePath();
    Path temporary = Files.createTempFile(requireNonNull(file.getParent()), ".lockstep", ".draft");
    try {
      Files.writeString(temporary, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      PosixFileAttributeView attributes =
          Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
      if (attributes != null && Files.exists(file)) {
        PosixFileAttributes old = Files.readAttributes(file, PosixFileAttributes.class);
        attributes.setOwner(old.owner());
        attributes.setGroup(old.group());
        attributes.setPermissions(old.permissions());
      } else if (attributes != null) {
        attributes.setPermissions(PosixFilePermissions.fromString(mode));
      }
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
