package io.lockstep.controller.log.ratis;

import io.lockstep.api.log.MemberProgress;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogFailure;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.util.MD5FileUtil;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks and repairs Ratis's files before Ratis starts. Ratis itself refuses a torn last write, and
 * silently starts on a log whose end, snapshot or member list is missing.
 *
 * @param reached an index that the log must hold; empty if the log has never been started
 */
record StorageRecovery(Path storage, OptionalLong reached) {
  private static final Logger LOG = LoggerFactory.getLogger(StorageRecovery.class);
  private static final Pattern SNAPSHOT = Pattern.compile("snapshot\\.\\d+_\\d{1,18}");

  /** Returns the last index and the term. Changes nothing in a folder that it refuses to open. */
  MemberProgress run() throws IOException {
    Path current = storage.resolve("current");
    if (reached.isEmpty()) {
      Files.createDirectories(storage);
      return KnownProgress.progress(-1, 0);
    }
    long term = readTerm(current.resolve("raft-meta"));
    Optional<Path> snapshot =
        list(storage.resolve("sm"), file -> SNAPSHOT.matcher(name(file)).matches()).stream()
            .max(Comparator.comparingLong(StorageRecovery::indexOf));
    long covered = snapshot.map(StorageRecovery::indexOf).orElse(-1L);
    List<LogSegment> segments = segments(current, covered);
    long last = segments.isEmpty() ? -1 : segments.get(segments.size() - 1).last();
    if (Math.max(last, covered) < reached.getAsLong()) {
      throw LogFailure.damage(
          current,
          "ends at entry %d of the log, and had reached entry %d"
              .formatted(Math.max(last, covered), reached.getAsLong()));
    }
    if (snapshot.isPresent()) {
      checkMembers(current.resolve("raft-meta.conf"));
      renewDigest(snapshot.get().toFile());
    }
    for (LogSegment segment : segments) {
      if (last < covered) {
        // The node crashed after it received the leader's snapshot, and before it purged the log.
        Files.delete(segment.file());
      } else if (segment.tail() == LogSegment.Tail.TORN) {
        cutTail(segment);
      }
    }
    SnapshotTransfers.deleteUnfinished(storage);
    return KnownProgress.progress(Math.max(last, covered), term);
  }

  private List<LogSegment> segments(Path current, long covered) throws IOException {
    List<LogSegment> segments = new ArrayList<>();
    for (Path file : list(current, LogSegment::isSegmentFile)) {
      segments.add(LogSegment.read(file));
    }
    segments.sort(Comparator.comparingLong(LogSegment::first));
    long next = segments.isEmpty() ? 0 : Math.min(covered + 1, segments.get(0).first());
    for (LogSegment segment : segments) {
      if (segment.tail() == LogSegment.Tail.DAMAGED) {
        throw LogFailure.damage(
            segment.file(), "cannot be read from byte " + segment.end() + " on");
      }
      if (segment.first() != next) {
        throw LogFailure.damage(
            storage,
            "has neither a snapshot nor a log file for entries %d to %d"
                .formatted(next, segment.first() - 1));
      }
      next = segment.last() + 1;
    }
    return segments;
  }

  private static long readTerm(Path file) throws IOException {
    if (!Files.exists(file)) {
      throw LogFailure.damage(file, "is missing");
    }
    Map<String, String> vote = ChecksummedFile.readUnchecked(file);
    if (!vote.getOrDefault("term", "").matches("\\d{1,18}") || !vote.containsKey("votedFor")) {
      throw LogFailure.damage(file, "cannot be read");
    }
    return Long.parseLong(vote.getOrDefault("term", ""));
  }

  private static void checkMembers(Path file) throws IOException {
    if (!Files.exists(file)) {
      throw LogFailure.damage(file, "is missing");
    }
    byte[] bytes = Files.readAllBytes(file);
    try {
      if (LogEntryProto.parseFrom(bytes).getConfigurationEntry().getPeersCount() > 0) {
        return;
      }
    } catch (IOException e) {
      LOG.debug("The list of members does not parse", e);
    }
    throw LogFailure.damage(file, "cannot be read");
  }

  /**
   * Ratis ignores a snapshot whose digest file it cannot read. Rewriting the digest is safe,
   * because a snapshot contains its own checksum.
   */
  private static void renewDigest(File snapshot) throws IOException {
    MD5FileUtil.saveMD5File(snapshot, SnapshotDigest.of(snapshot.toPath()));
  }

  private static void cutTail(LogSegment segment) throws IOException {
    LOG.warn("The last write to {} was torn by a crash, and is dropped", segment.file());
    try (FileChannel file = FileChannel.open(segment.file(), StandardOpenOption.WRITE)) {
      file.truncate(segment.end()).force(true);
    }
  }

  private static List<Path> list(Path folder, Predicate<Path> wanted) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(wanted).toList();
    }
  }

  private static long indexOf(Path snapshot) {
    return Long.parseLong(name(snapshot).substring(name(snapshot).indexOf('_') + 1));
  }

  private static String name(Path file) {
    return file.getFileName().toString();
  }
}
