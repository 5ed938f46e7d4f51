package io.lockstep.controller.northbound.service;

import com.google.protobuf.ByteString;
import io.lockstep.api.v1.BackupChunk;
import io.lockstep.controller.core.state.SnapshotWriter;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.call.StateStreams;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Streams one state as a backup, no faster than the client reads it. */
final class BackupCursor implements StateStreams.Cursor<BackupChunk> {
  private static final int CHUNK_BYTES = 256 << 10;

  private final Iterator<ByteString> pieces;
  private ByteString unsent = ByteString.EMPTY;

  BackupCursor(State state) {
    this.pieces = SnapshotWriter.pieces(state);
  }

  @Override
  public @Nullable BackupChunk next(State later) {
    List<ByteString> parts = new ArrayList<>(List.of(unsent));
    for (int size = unsent.size(); size < CHUNK_BYTES && pieces.hasNext(); ) {
      ByteString piece = pieces.next();
      parts.add(piece);
      size += piece.size();
    }
    ByteString ready = ByteString.copyFrom(parts);
    int cut = Math.min(ready.size(), CHUNK_BYTES);
    unsent = ready.substring(cut);
    return cut == 0 ? null : BackupChunk.newBuilder().setData(ready.substring(0, cut)).build();
  }

  @Override
  public boolean isDone() {
    return true;
  }
}
