package io.lockstep.controller.node;

import com.google.common.base.Throwables;
import io.lockstep.controller.log.LogFailure;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Turns a node's fatal error into one line for its operator. */
final class FatalErrorMessage {
  /** The system's messages for ENOSPC, EDQUOT and EFBIG. Java has no exception types for them. */
  private static final List<String> FULL =
      List.of("No space left on device", "Disk quota exceeded", "File too large");

  private static final List<String> BROKEN = List.of("Input/output error", "Read-only file system");

  private FatalErrorMessage() {}

  static Optional<LogFailure> of(Throwable failure, Path data) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof LogFailure explained) {
        return Optional.of(explained);
      }
      String message = String.valueOf(cause.getMessage());
      Optional<String> full = FULL.stream().filter(message::contains).findFirst();
      if (full.isPresent()) {
        return Optional.of(
            new LogFailure(
                ("the disk of %s is full (%s). Make room, without deleting anything in that"
                        + " folder, and start the node again; nothing acknowledged is lost")
                    .formatted(data, full.get())));
      }
      Optional<String> broken = BROKEN.stream().filter(message::contains).findFirst();
      if (broken.isPresent()) {
        return Optional.of(
            LogFailure.damage(data, "is on a disk that fails (" + broken.get() + ")"));
      }
    }
    return Optional.empty();
  }
}
