package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.Frame;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.change.ChunkedSerializer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Cuts an entry into frames that a log can carry, and joins them again. Not thread-safe. */
final class EntryFrames {
  private long entryId;
  private int parts;
  private ByteString joined = ByteString.EMPTY;

  static Queue<Frame> split(long entryId, int format, Entry entry) {
    List<ByteString> pieces = ChunkedSerializer.of(entry);
    Queue<Frame> frames = new ArrayDeque<>(pieces.size());
    for (ByteString piece : pieces) {
      frames.add(
          Frame.newBuilder()
              .setFormat(format)
              .setEntryId(entryId)
              .setPart(frames.size())
              .setParts(pieces.size())
              .setData(piece)
              .build());
    }
    return frames;
  }

  /** A frame of no entry, which only shows that its writer leads. Every release reads it. */
  static ByteString blank() {
    return Frame.newBuilder().setFormat(1).build().toByteString();
  }

  /** The whole entry if this frame completes one. An entry that its leader broke off is dropped. */
  @Nullable ByteString add(Frame frame) {
    if (frame.getFormat() < 1 || frame.getFormat() > State.FORMAT) {
      throw new IllegalStateException(
          "the log has format %d, and this release of Lockstep reads format %d; upgrade this node"
              .formatted(frame.getFormat(), State.FORMAT));
    }
    if (frame.getPart() == 0 && frame.getParts() > 0) {
      entryId = frame.getEntryId();
      clear();
    } else if (frame.getParts() == 0 || frame.getEntryId() != entryId || frame.getPart() != parts) {
      return null;
    }
    joined = joined.concat(frame.getData());
    if (++parts < frame.getParts()) {
      return null;
    }
    ByteString whole = joined;
    clear();
    return whole;
  }

  boolean isMidEntry() {
    return parts > 0;
  }

  void clear() {
    parts = 0;
    joined = ByteString.EMPTY;
  }
}
