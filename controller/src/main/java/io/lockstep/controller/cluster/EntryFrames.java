package io.lockstep.controller.cluster;

import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.Frame;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.change.ChunkedSerializer;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Splits an entry into frames small enough for the log, and reassembles them. Not thread-safe. */
final class EntryFrames {
  private long entryId;
  private int parts;
  private ByteString joined = ByteString.EMPTY;

  /** The pieces of the backup that precedes the entry. One ByteString could not hold 2 GiB. */
  private Queue<ByteString> backup = new ArrayDeque<>();

  /**
   * @param backup the backup that the entry is replayed on, or null
   */
  record Joined(ByteString entry, @Nullable InputStream backup) {}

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

  /** The next frame of the backup that an entry is replayed on, or null at the backup's end. */
  static @Nullable Frame backupPiece(long entryId, int part, InputStream backup)
      throws IOException {
    byte[] piece = backup.readNBytes(ChunkedSerializer.BYTES);
    return piece.length == 0
        ? null
        : Frame.newBuilder()
            .setFormat(FormatLevel.STREAMED_RESTORE)
            .setEntryId(entryId)
            .setPart(part)
            .setBackup(UnsafeByteOperations.unsafeWrap(piece))
            .build();
  }

  /** An empty frame, which only proves that its writer is the leader. Every release reads it. */
  static ByteString blank() {
    return Frame.newBuilder().setFormat(1).build().toByteString();
  }

  /**
   * Returns the entry if this frame completes it, or else null. An entry whose leader never wrote
   * the remaining frames is dropped.
   */
  @Nullable Joined add(Frame frame) {
    if (frame.getFormat() < 1 || frame.getFormat() > State.FORMAT) {
      throw new IllegalStateException(
          "the log has format %d, and this release of Lockstep reads format %d; upgrade this node"
              .formatted(frame.getFormat(), State.FORMAT));
    }
    boolean ofBackup = !frame.getBackup().isEmpty();
    if (!ofBackup && frame.getParts() == 0) {
      return null;
    }
    if (frame.getPart() == 0 && frame.getEntryId() != entryId) {
      entryId = frame.getEntryId();
      clear();
    }
    if (frame.getEntryId() != entryId || frame.getPart() != (ofBackup ? backup.size() : parts)) {
      return null;
    }
    if (ofBackup) {
      backup.add(frame.getBackup());
      return null;
    }
    joined = joined.concat(frame.getData());
    if (++parts < frame.getParts()) {
      return null;
    }
    Joined whole = new Joined(joined, backup.isEmpty() ? null : consuming(backup));
    clear();
    return whole;
  }

  boolean isMidEntry() {
    return parts > 0 || !backup.isEmpty();
  }

  void clear() {
    parts = 0;
    joined = ByteString.EMPTY;
    backup = new ArrayDeque<>(0);
  }

  /** Drops each piece as it is read, so that the backup and its state are not both in memory. */
  private static InputStream consuming(Queue<ByteString> pieces) {
    return new SequenceInputStream(
        Iterators.asEnumeration(
            Iterators.transform(
                Iterables.consumingIterable(pieces).iterator(), ByteString::newInput)));
  }
}
