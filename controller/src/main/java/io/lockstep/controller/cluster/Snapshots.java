package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.controller.core.state.SnapshotLoader;
import io.lockstep.controller.core.state.SnapshotWriter;
import io.lockstep.controller.core.state.State;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Iterator;

/** Writes and reads snapshots and backups on I/O streams. */
public final class Snapshots {
  private static final int MAX_HEADER_BYTES = 16 << 20;

  private Snapshots() {}

  public static void write(State state, OutputStream out) throws IOException {
    for (Iterator<ByteString> pieces = SnapshotWriter.pieces(state); pieces.hasNext(); ) {
      pieces.next().writeTo(out);
    }
  }

  /** Whether a stream begins as a snapshot or backup of any format does. The rest is not read. */
  public static boolean hasHeader(InputStream in) throws IOException {
    byte[] length = in.readNBytes(Integer.BYTES);
    int size = length.length == Integer.BYTES ? ByteBuffer.wrap(length).getInt() : 0;
    try {
      return size > 0
          && size <= MAX_HEADER_BYTES
          && SnapshotItem.parseFrom(in.readNBytes(size)).getHeader().getFormat() > 0;
    } catch (InvalidProtocolBufferException other) {
      return false;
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
