package io.lockstep.controller.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/** A small file of KEY=VALUE lines with a checksum, which is replaced atomically. */
public final class ChecksummedFile {
  private static final String CHECKSUM = "checksum";
  private static final int MAX_BYTES = 1 << 16;

  private ChecksummedFile() {}

  /**
   * @throws LogFailure if the checksum does not match
   */
  public static SortedMap<String, String> read(Path file) throws IOException {
    SortedMap<String, String> values = readUnchecked(file);
    String found = values.remove(CHECKSUM);
    if (!checksum(values).equals(found)) {
      throw LogFailure.damage(file, "does not match its checksum");
    }
    return values;
  }

  /** Reads without verifying, for a file that a newer release may checksum differently. */
  public static SortedMap<String, String> readUnchecked(Path file) throws IOException {
    SortedMap<String, String> values = new TreeMap<>();
    try (InputStream in = Files.newInputStream(file)) {
      for (String line : new String(in.readNBytes(MAX_BYTES), UTF_8).lines().toList()) {
        int equals = line.indexOf('=');
        values.put(equals < 0 ? line : line.substring(0, equals), line.substring(equals + 1));
      }
    }
    return values;
  }

  public static void write(Path file, SortedMap<String, String> values) throws IOException {
    Path temporary = temporaryFileOf(file);
    try (FileOutputStream out = new FileOutputStream(temporary.toFile())) {
      out.write((lines(values) + CHECKSUM + "=" + checksum(values) + "\n").getBytes(UTF_8));
      out.getFD().sync();
    }
    Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    syncDirectoryEntry(file);
  }

  /** The temporary file of a write, which a crash may leave behind. */
  public static Path temporaryFileOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".draft");
  }

  /** Syncs the file's directory, so that the file's name survives a crash. */
  public static void syncDirectoryEntry(Path file) throws IOException {
    try (FileChannel folder = FileChannel.open(requireNonNull(file.toAbsolutePath().getParent()))) {
      folder.force(true);
    }
  }

  private static String checksum(SortedMap<String, String> values) {
    CRC32C checksum = new CRC32C();
    checksum.update(lines(values).getBytes(UTF_8));
    return "%08x".formatted(checksum.getValue());
  }

  private static String lines(SortedMap<String, String> values) {
    StringBuilder text = new StringBuilder();
    values.forEach((key, value) -> text.append(key).append('=').append(value).append('\n'));
    return text.toString();
  }
}
