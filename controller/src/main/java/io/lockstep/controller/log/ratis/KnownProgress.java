package io.lockstep.controller.log.ratis;

import io.lockstep.api.log.MemberProgress;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * How far each member is known to have come, stored beside the log. The members tell each other
 * what they know, so a node that runs on an older copy of its folder learns what it has forgotten.
 * Thread-safe.
 *
 * <p>Only facts that a crash cannot undo are recorded: a committed index that the member has
 * synced, and a term that it has written to this file.
 */
final class KnownProgress {
  private static final String FILE = "progress.properties";
  private static final String INDEX = "index.";
  private static final String TERM = "term.";
  private static final String ADDRESS = "address.";

  /** Once set, the folder is refused even if no other node is running to object. */
  private static final String OUTDATED = "outdated";

  private final Path file;
  private final String self;
  private final Map<String, MemberProgress> byMember = new HashMap<>();
  private volatile SortedMap<String, String> saved;

  KnownProgress(Path folder, String self) throws IOException {
    this.file = folder.resolve(FILE);
    this.self = self;
    this.saved = Files.exists(file) ? ChecksummedFile.read(file) : new TreeMap<>();
    requireLatest();
    valuesOf(INDEX)
        .forEach(
            (member, index) ->
                note(
                    member,
                    progress(
                        Long.parseLong(index),
                        Long.parseLong(saved.getOrDefault(TERM + member, "0")))));
  }

  static MemberProgress progress(long index, long term) {
    return MemberProgress.newBuilder().setIndex(index).setTerm(term).build();
  }

  /** Throws if this folder has ever been found to be an older copy. It does not block. */
  void requireLatest() throws LogFailure {
    String evidence = saved.get(OUTDATED);
    if (evidence != null) {
      throw olderCopy(evidence);
    }
  }

  synchronized Map<String, MemberProgress> all() {
    return Map.copyOf(byMember);
  }

  synchronized MemberProgress of(String member) {
    return byMember.getOrDefault(member, progress(-1, 0));
  }

  /** The members' addresses by node id, as last saved. Ratis tells them only once it runs. */
  synchronized SortedMap<String, String> addresses() {
    return valuesOf(ADDRESS);
  }

  /** Notes that a member has come at least this far. */
  synchronized void note(String member, MemberProgress progress) {
    byMember.put(member, furthest(of(member), progress));
  }

  /**
   * Takes in what another node knows.
   *
   * @param held this node's last index and its term, read after the other node's answer arrived
   * @throws LogFailure if this node had come further than its folder shows
   */
  synchronized void learn(String from, Map<String, MemberProgress> theirs, MemberProgress held)
      throws IOException {
    MemberProgress own = furthest(held, of(self));
    MemberProgress known = theirs.getOrDefault(self, own);
    if (!furthest(own, known).equals(own)) {
      String evidence =
          "node %s knows that this node had reached entry %d in term %d, and the folder ends at entry %d in term %d"
              .formatted(
                  MemberIdentity.nodeOf(from),
                  known.getIndex(),
                  Math.max(known.getTerm(), own.getTerm()),
                  own.getIndex(),
                  own.getTerm());
      SortedMap<String, String> marked = new TreeMap<>(saved);
      marked.put(OUTDATED, evidence);
      write(marked);
      throw olderCopy(evidence);
    }
    theirs.forEach(this::note);
  }

  /**
   * Records this node's own progress, and forgets the nodes that have left.
   *
   * @param members the current members' addresses, by member id
   */
  synchronized void save(MemberProgress own, Map<String, String> members) throws IOException {
    if (saved.containsKey(OUTDATED)) {
      return;
    }
    byMember.keySet().removeIf(member -> !member.equals(self) && !members.containsKey(member));
    Map<String, MemberProgress> next = new HashMap<>(byMember);
    next.put(self, furthest(own, of(self)));
    SortedMap<String, String> values = new TreeMap<>();
    next.forEach(
        (member, progress) -> {
          values.put(INDEX + member, Long.toString(progress.getIndex()));
          values.put(TERM + member, Long.toString(progress.getTerm()));
        });
    members.forEach(
        (member, address) -> values.put(ADDRESS + MemberIdentity.nodeOf(member), address));
    write(values);
    note(self, own);
  }

  private void write(SortedMap<String, String> values) throws IOException {
    if (!values.equals(saved)) {
      ChecksummedFile.write(file, values);
      saved = values;
    }
  }

  private SortedMap<String, String> valuesOf(String prefix) {
    SortedMap<String, String> values = new TreeMap<>();
    saved.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            values.put(key.substring(prefix.length()), value);
          }
        });
    return values;
  }

  private static MemberProgress furthest(MemberProgress one, MemberProgress other) {
    return progress(
        Math.max(one.getIndex(), other.getIndex()), Math.max(one.getTerm(), other.getTerm()));
  }

  private LogFailure olderCopy(String evidence) {
    return new LogFailure(
        ("the data folder is an older copy: %s. Start the node on its latest folder. If that is"
                + " lost, run 'lockstep cluster remove %s', start the node on an empty folder with"
                + " --join, and run 'lockstep cluster add'")
            .formatted(evidence, MemberIdentity.nodeOf(self)));
  }
}
