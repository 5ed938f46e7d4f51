package io.lockstep.atomix;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A cluster's nodes. Their ids are fixed when the cluster is founded, but their addresses may
 * change.
 *
 * @param founding a digest of the founders' ids and origin. Nodes with different digests ignore
 *     each other.
 */
record FixedMembership(String self, SortedMap<String, String> members, String founding) {
  static final String FIXED =
      "the engine atomix cannot add or remove nodes; restore a backup into a new cluster of the"
          + " size that you want";

  private static final String FILE = "roster.properties";
  private static final String FOUNDING = "founding";
  private static final String MEMBER = "member.";

  static FixedMembership open(LogEngine.Settings settings) throws IOException {
    Path file = settings.folder().resolve(FILE);
    SortedMap<String, String> stored =
        Files.exists(file) ? ChecksummedFile.read(file) : found(settings);
    SortedMap<String, String> members = new TreeMap<>();
    for (String key : stored.tailMap(MEMBER).keySet()) {
      String id = key.substring(MEMBER.length());
      members.put(id, settings.founders().getOrDefault(id, stored.get(key)));
    }
    if (!members.keySet().containsAll(settings.founders().keySet())) {
      throw new LogFailure("this cluster's nodes are " + members.keySet() + ", and " + FIXED);
    }
    members.put(settings.node(), settings.address());
    members.forEach((id, address) -> stored.put(MEMBER + id, address));
    Files.createDirectories(settings.folder());
    ChecksummedFile.write(file, stored);
    return new FixedMembership(
        settings.node(),
        Collections.unmodifiableSortedMap(members),
        requireNonNull(stored.get(FOUNDING)));
  }

  private static SortedMap<String, String> found(LogEngine.Settings settings) throws LogFailure {
    if (settings.founders().isEmpty()) {
      throw new LogFailure(FIXED);
    }
    SortedMap<String, String> stored = new TreeMap<>();
    String founding = settings.founders().keySet() + settings.origin();
    stored.put(FOUNDING, Hashing.sha256().hashString(founding, UTF_8).toString());
    settings.founders().forEach((id, address) -> stored.put(MEMBER + id, address));
    return stored;
  }
}
