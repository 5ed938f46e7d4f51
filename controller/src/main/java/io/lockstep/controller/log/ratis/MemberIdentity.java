package io.lockstep.controller.log.ratis;

import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftGroupId;

/**
 * Who this node is to Ratis, kept beside its log. Any thread may use it.
 *
 * <p>Raft is safe only if a member never forgets. So a member is a node's id together with a random
 * name for its disk, and a node that has lost its disk is a stranger to the others. Likewise each
 * cluster is a Ratis group of its own, and Ratis drops what comes from any other.
 */
final class MemberIdentity {
  private static final String FILE = "member.properties";
  private static final String FOUNDER = "founder.";

  private final Path file;
  private final String node;
  private volatile SortedMap<String, String> values;

  private MemberIdentity(Path file, String node, SortedMap<String, String> values) {
    this.file = file;
    this.node = node;
    this.values = values;
  }

  static MemberIdentity open(Path folder, String node) throws IOException {
    Path file = folder.resolve(FILE);
    if (Files.exists(file)) {
      return new MemberIdentity(file, node, ChecksummedFile.read(file));
    }
    Files.createDirectories(folder);
    ChecksummedFile.syncName(folder);
    try (Stream<Path> entries = Files.list(folder)) {
      if (entries.anyMatch(Files::isDirectory)) {
        throw LogFailure.damage(file, "is missing");
      }
    }
    MemberIdentity identity = new MemberIdentity(file, node, new TreeMap<>());
    identity.put(Map.of("disk", "%016x".formatted(new SecureRandom().nextLong())));
    return identity;
  }

  static String nodeOf(String member) {
    return member.substring(0, Math.max(0, member.lastIndexOf('@')));
  }

  /** NODE@DISK. */
  String member() {
    return node + "@" + values.get("disk");
  }

  /** Empty until this node has founded one, or been invited to one. */
  String cluster() {
    return values.getOrDefault("cluster", "");
  }

  RaftGroupId group() {
    return RaftGroupId.valueOf(UUID.fromString(cluster()));
  }

  /** Where Ratis keeps the group's files. */
  Path storage() {
    return file.resolveSibling(cluster());
  }

  /** The first members with their addresses, if this is one of them. */
  SortedMap<String, String> founders() {
    SortedMap<String, String> founders = new TreeMap<>();
    values.forEach(
        (key, address) -> {
          if (key.startsWith(FOUNDER)) {
            founders.put(key.substring(FOUNDER.length()), address);
          }
        });
    return founders;
  }

  /** An index that the log is known to have held, committed and on disk; none before it existed. */
  OptionalLong reached() {
    String index = values.get("reached");
    return index == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(index));
  }

  void enter(String cluster, SortedMap<String, String> founders) throws IOException {
    Map<String, String> more = new TreeMap<>(Map.of("cluster", cluster));
    founders.forEach((member, address) -> more.put(FOUNDER + member, address));
    put(more);
  }

  synchronized void reach(long index) throws IOException {
    if (reached().isEmpty() || index > reached().getAsLong()) {
      put(Map.of("reached", Long.toString(index)));
    }
  }

  private synchronized void put(Map<String, String> more) throws IOException {
    SortedMap<String, String> next = new TreeMap<>(values);
    next.putAll(more);
    ChecksummedFile.write(file, next);
    values = next;
  }
}
