package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the first leader creates the cluster from. */
public interface ClusterSource {
  /** The commands of the first entry, of which one creates the cluster. */
  List<Command> commands();

  /** The backup that the cluster starts from, or null. The caller closes the stream. */
  default @Nullable InputStream openBackup() throws IOException {
    return null;
  }
}
