package io.lockstep.model.change;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import com.google.protobuf.UnsafeByteOperations;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Serializes a message of any size into chunks, to avoid one large array. The garbage collector
 * does not move large arrays, so even a half-empty heap may have no room for one.
 */
public final class ChunkedSerializer extends OutputStream {
  /**
   * Just under the size that the garbage collector treats as large, with room for a small header.
   */
  public static final int BYTES = 500 << 10;

  private final List<ByteString> chunks = new ArrayList<>();
  private byte[] chunk = new byte[0];
  private int used;
  private int left;

  private ChunkedSerializer(int size) {
    left = size;
  }

  /** Returns one or more chunks of at most {@link #BYTES} each. */
  public static List<ByteString> of(MessageLite message) {
    if (message.getSerializedSize() <= BYTES) {
      return List.of(message.toByteString());
    }
    ChunkedSerializer serializer = new ChunkedSerializer(message.getSerializedSize());
    try {
      message.writeTo(serializer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return serializer.chunks;
  }

  public static ByteString joined(MessageLite message) {
    return ByteString.copyFrom(of(message));
  }

  @Override
  public void write(int value) {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    for (int done = 0; done < length; ) {
      if (used == chunk.length) {
        chunk = new byte[Math.min(BYTES, left)];
        left -= chunk.length;
        used = 0;
      }
      int count = Math.min(length - done, chunk.length - used);
      System.arraycopy(bytes, offset + done, chunk, used, count);
      used += count;
      done += count;
      if (used == chunk.length) {
        chunks.add(UnsafeByteOperations.unsafeWrap(chunk));
      }
    }
  }
}
