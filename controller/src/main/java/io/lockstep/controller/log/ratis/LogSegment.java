package io.lockstep.controller.log.ratis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * One parsed segment file of Ratis's log. The file has a header, then entries, then preallocated
 * zeros. Each entry is a varint length, the entry's bytes, and a CRC32C of both.
 *
 * @param entries how many intact entries the file begins with
 * @param end the offset after the last of those entries
 */
record LogSegment(Path file, long first, int entries, int end, Tail tail) {
  private static final Pattern NAME =
      Pattern.compile("log_(?:inprogress_(\\d{1,18})|(\\d{1,18})-(\\d{1,18}))");
  private static final byte[] HEADER = "RaftLog1".getBytes(UTF_8);
  private static final int SECTOR_BYTES = 512;
  private static final int MAX_VARINT_BYTES = 4;

  /** An entry begins with its term, which is field 1. */
  private static final byte FIRST_TAG = 0x08;

  /** What comes after the whole entries. */
  enum Tail {
    CLEAN,
    /** Left by a crash: an incomplete write, or a write with some sectors missing. */
    TORN,
    DAMAGED
  }

  static boolean isSegmentFile(Path file) {
    return NAME.matcher(file.getFileName().toString()).matches();
  }

  static LogSegment read(Path file) throws IOException {
    Matcher name = NAME.matcher(file.getFileName().toString());
    if (!name.matches()) {
      throw new IllegalArgumentException(file.toString());
    }
    boolean open = name.group(1) != null;
    long first = Long.parseLong(name.group(open ? 1 : 2));
    byte[] bytes = Files.readAllBytes(file);
    int entries = 0;
    int end = 0;
    if (Arrays.equals(bytes, 0, Math.min(bytes.length, HEADER.length), HEADER, 0, HEADER.length)) {
      end = HEADER.length;
      for (int next = entryEnd(bytes, end); next > 0; next = entryEnd(bytes, end)) {
        end = next;
        entries++;
      }
    }
    Tail tail = tail(bytes, end);
    if (!open && (tail != Tail.CLEAN || first + entries - 1 != Long.parseLong(name.group(3)))) {
      tail = Tail.DAMAGED;
    }
    return new LogSegment(file, first, entries, end, tail);
  }

  long last() {
    return first + entries - 1;
  }

  private static Tail tail(byte[] bytes, int end) {
    if (isZero(bytes, end, bytes.length)) {
      return Tail.CLEAN;
    }
    for (int at = end + 1; at < bytes.length; at++) {
      if (entryEnd(bytes, at) > 0) {
        return hasBlankSector(bytes, end, at) ? Tail.TORN : Tail.DAMAGED;
      }
    }
    return Tail.TORN;
  }

  private static boolean hasBlankSector(byte[] bytes, int from, int to) {
    for (int at = from; at < to; ) {
      int boundary = (at / SECTOR_BYTES + 1) * SECTOR_BYTES;
      if (boundary <= to && isZero(bytes, at, boundary)) {
        return true;
      }
      at = boundary;
    }
    return false;
  }

  /** The offset after the intact entry that begins at {@code start}, or 0 if there is none. */
  private static int entryEnd(byte[] bytes, int start) {
    int length = 0;
    int at = start;
    do {
      if (at == bytes.length || at - start == MAX_VARINT_BYTES) {
        return 0;
      }
      length |= (bytes[at] & 0x7f) << (7 * (at - start));
    } while (bytes[at++] < 0);
    if (length == 0 || length > bytes.length - at - Integer.BYTES || bytes[at] != FIRST_TAG) {
      return 0;
    }
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, start, at + length - start);
    return (int) checksum.getValue() == ByteBuffer.wrap(bytes).getInt(at + length)
        ? at + length + Integer.BYTES
        : 0;
  }

  private static boolean isZero(byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      if (bytes[at] != 0) {
        return false;
      }
    }
    return true;
  }
}
