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
 * This node's identity in Ratis, stored beside its log. Thread-safe.
 *
 * <p>Raft is safe only if a member never loses its log. So a member id combines the node's id with
 * a random id for its disk, and a node that has lost its disk is not recognized as the same member.
 * Likewise each cluster is a separate Ratis group, and Ratis drops messages from other groups.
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
    ChecksummedFile.syncDirectoryEntry(folder);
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

  /** The member id, as NODE@DISK. */
  String member() {
    return node + "@" + values.get("disk");
  }

  /** The cluster's id, or empty until this node has founded a cluster or been invited to one. */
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

  /** The founding members with their addresses, if this node is one of them. */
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

  /** An index known to have been committed and on disk. Empty until the log has been created. */
  OptionalLong reached() {
    String index = values.get("reached");
    return index == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(index));
  }

  void enter(String cluster, SortedMap<String, String> founders) throws IOException {
    Map<String, String> more = new TreeMap<>(Map.of("cluster", cluster));
    founders.forEach((member, address) -> more.put(FOUNDER + member, address));
    put(more);
  }

  synchronized void recordReached(long index) throws IOException {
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
