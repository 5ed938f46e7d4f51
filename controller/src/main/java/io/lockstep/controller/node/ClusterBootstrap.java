package io.lockstep.controller.node;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredModel;
import io.lockstep.controller.cluster.ClusterSource;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Supplies the commands that create a new cluster, and checks that a data folder stays with the
 * same cluster.
 */
final class ClusterBootstrap implements ClusterSource {
  private final DataFolder folder;
  private volatile int notedFormat;

  ClusterBootstrap(DataFolder folder) {
    this.folder = folder;
  }

  @Override
  public @Nullable InputStream openBackup() throws IOException {
    return folder.openSeed();
  }

  @Override
  public List<Command> commands() {
    Command.Create.Builder create = Command.Create.newBuilder().setId(UUID.randomUUID().toString());
    StoredModel demo = Schemas.stored(DemoModel.NAME, DemoModel.source(), DemoModel.schema());
    return List.of(
        Command.newBuilder().setCreate(create).build(),
        Command.newBuilder().setRaiseFormat(State.FORMAT).build(),
        Command.newBuilder().setAddModel(demo).build());
  }

  /**
   * Call with each new state. It throws, which stops the log, if the state is another cluster's.
   */
  void checkState(State state) {
    if (state.isCreated() && state.format() != notedFormat) {
      try {
        folder.recordCluster(state.cluster().getId(), state.format());
        notedFormat = state.format();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
