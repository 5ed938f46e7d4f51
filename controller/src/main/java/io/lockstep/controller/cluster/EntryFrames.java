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

/** Splits an entry into frames small enough for the log, and reassembles them. Not thread-safe. */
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

  /** An empty frame, which only proves that its writer is the leader. Every release reads it. */
  static ByteString blank() {
    return Frame.newBuilder().setFormat(1).build().toByteString();
  }

  /**
   * Returns the entry if this frame completes it, or else null. An entry whose leader never wrote
   * the remaining frames is dropped.
   */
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
