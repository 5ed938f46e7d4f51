package io.lockstep.controller.log.ratis;

import io.lockstep.api.log.Greeting;
import io.lockstep.api.log.MemberProgress;
import io.lockstep.controller.log.LogEngine;
import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/**
 * Records how far this node's log has come, and compares that with what other nodes say of it in
 * their greetings. Thread-safe.
 */
final class ProgressExchange {
  private final MemberIdentity identity;
  private final PromptAppenders appenders;
  private final Supplier<RaftServer.@Nullable Division> division;
  private final KnownProgress known;
  private final RequestGuard guard;
  private MemberProgress heldAtStart = KnownProgress.progress(-1, 0);
  private boolean closed;

  /**
   * @param division gives null while this node is in no cluster, or Ratis has not started
   */
  ProgressExchange(
      LogEngine.Settings settings,
      MemberIdentity identity,
      PromptAppenders appenders,
      Supplier<RaftServer.@Nullable Division> division)
      throws IOException {
    this.identity = identity;
    this.appenders = appenders;
    this.division = division;
    this.known = new KnownProgress(settings.folder(), identity.member());
    this.guard = new RequestGuard(division, known, settings.electionTimeout());
  }

  RequestGuard guard() {
    return guard;
  }

  /** Checks Ratis's files before Ratis starts, and returns the members' last known addresses. */
  synchronized SortedMap<String, String> recover() throws IOException {
    heldAtStart = new StorageRecovery(identity.storage(), identity.reached()).run();
    return known.addresses();
  }

  /** What this node tells the others. */
  Map<String, MemberProgress> tell() {
    appenders.noteFollowers(known);
    return known.all();
  }

  /** Throws if a greeting shows that this node's folder is an older copy. */
  synchronized void hear(Greeting theirs) throws IOException {
    if (!closed) {
      known.learn(theirs.getMember(), theirs.getProgressMap(), held());
      guard.heardFrom(theirs.getMember());
    }
  }

  synchronized void record() throws IOException {
    RaftServer.Division hosted = division.get();
    if (hosted == null || closed) {
      return;
    }
    long reached =
        Math.min(hosted.getInfo().getLastAppliedIndex(), hosted.getRaftLog().getFlushIndex());
    identity.recordReached(reached);
    Map<String, String> members = new TreeMap<>();
    for (RaftPeer peer : hosted.getRaftConf().getAllPeers()) {
      members.put(peer.getId().toString(), peer.getAddress());
    }
    // A node on its own has nobody to tell, and saves the write.
    if (members.size() > 1 || known.addresses().size() > 1) {
      known.save(KnownProgress.progress(reached, hosted.getInfo().getCurrentTerm()), members);
    }
  }

  /** Records the progress for the last time. */
  synchronized void close() throws IOException {
    try {
      record();
    } finally {
      closed = true;
    }
  }

  /** This node's last index and its term. */
  private MemberProgress held() {
    RaftServer.Division hosted = division.get();
    if (hosted == null) {
      return heldAtStart;
    }
    RaftLog log = hosted.getRaftLog();
    return KnownProgress.progress(
        Math.max(log.getFlushIndex(), log.isOpened() ? log.getNextIndex() - 1 : -1),
        hosted.getInfo().getCurrentTerm());
  }
}
