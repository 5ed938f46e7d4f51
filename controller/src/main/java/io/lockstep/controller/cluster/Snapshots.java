package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import io.lockstep.controller.core.state.SnapshotLoader;
import io.lockstep.controller.core.state.SnapshotWriter;
import io.lockstep.controller.core.state.State;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;

/** Writes and reads snapshots and backups on I/O streams. */
public final class Snapshots {
  private Snapshots() {}

  public static void write(State state, OutputStream out) throws IOException {
    for (Iterator<ByteString> pieces = SnapshotWriter.pieces(state); pieces.hasNext(); ) {
      pieces.next().writeTo(out);
    }
  }

  public static State read(InputStream in) throws IOException {
    try {
      return SnapshotLoader.load(
          count -> {
            try {
              return in.readNBytes(count);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    } catch (SnapshotLoader.Unreadable e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
