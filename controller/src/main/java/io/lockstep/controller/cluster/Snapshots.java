package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.controller.core.state.Backup;
import io.lockstep.controller.core.state.SnapshotLoader;
import io.lockstep.controller.core.state.SnapshotWriter;
import io.lockstep.controller.core.state.State;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.function.Consumer;
import java.util.function.Function;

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
    return parse(in, SnapshotLoader::load);
  }

  public static Backup readBackup(InputStream in) throws IOException {
    return parse(in, SnapshotLoader::loadBackup);
  }

  /** Checks a snapshot or backup without building its state. */
  public static void scan(InputStream in, Consumer<SnapshotItem> items) throws IOException {
    parse(
        in,
        source -> {
          SnapshotLoader.scan(source, items);
          return source;
        });
  }

  private static <T> T parse(InputStream in, Function<SnapshotLoader.Source, T> parser)
      throws IOException {
    try {
      return parser.apply(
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
