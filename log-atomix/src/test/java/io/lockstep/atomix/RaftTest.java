package io.lockstep.atomix;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.atomix.protocols.raft.RaftServer.Role;
import io.atomix.protocols.raft.ReadConsistency;
import io.atomix.protocols.raft.protocol.AppendRequest;
import io.atomix.protocols.raft.protocol.ConfigureRequest;
import io.atomix.protocols.raft.protocol.RaftRequest;
import io.atomix.protocols.raft.protocol.RaftResponse;
import io.atomix.protocols.raft.protocol.RaftServerProtocol;
import io.atomix.protocols.raft.protocol.VoteRequest;
import io.atomix.protocols.raft.protocol.VoteResponse;
import io.atomix.protocols.raft.storage.log.entry.OpenSessionEntry;
import io.atomix.protocols.raft.storage.log.entry.RaftLogEntry;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.log.RecordingStateMachine;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One server, told things in the orders that plain Atomix gets wrong. Its own calls go nowhere. */
@Tag("integration")
class RaftTest {
  private final RecordingStateMachine machine = new RecordingStateMachine(0);
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();
  private AtomixRaft raft;
  private RequestFilter filter;

  @BeforeEach
  void start(@TempDir Path folder) {
    var nowhere =
        (RaftServerProtocol)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {RaftServerProtocol.class},
                (proxy, method, arguments) -> new CompletableFuture<>());
    raft = new AtomixRaft("n1", nowhere, AtomixEngine.storage(folder), failures::add);
    raft.setElectionTimeout(Duration.ofHours(1));
    SnapshotFiles snapshots = new SnapshotFiles(raft, Runnable::run, 100, failures::add);
    Replayer replayer = new Replayer(raft, machine, snapshots, Runnable::run, 100, failures::add);
    filter = new RequestFilter(raft, replayer, snapshots);
    run(() -> raft.start(Set.of("n1", "n2", "n3"), replayer));
  }

  @AfterEach
  void stop() {
    raft.close();
    assertThat(failures).isEmpty();
  }

  @Test
  void itVotesOnceInATermThoughItLosesItsLeader() {
    assertThat(votesFor("n2")).isTrue();
    take(new AppendRequest(1, "n2", 0, 0, List.of(), 0));
    run(() -> raft.setLeader(null));

    assertThat(votesFor("n3")).isFalse();
  }

  @Test
  void aLeaderStepsDownWhenALaterOneIntroducesItself() {
    run(() -> raft.transition(Role.CANDIDATE));
    run(() -> raft.transition(Role.LEADER));

    take(new ConfigureRequest(9, "n2", 0, 1, raft.getCluster().getMembers()));

    assertThat(raft.getRole()).isEqualTo(Role.FOLLOWER);
  }

  @Test
  void aLateCopyOfTheFirstAppendDropsNothing() {
    AppendRequest first = new AppendRequest(1, "n2", 0, 0, entries(1, "a"), 0);
    take(first);
    take(new AppendRequest(1, "n2", 1, 1, entries(1, "b"), 0));

    take(first);

    assertThat(raft.getLogWriter().getLastIndex()).isEqualTo(2);
  }

  @Test
  void entriesThatWereOverwrittenAreNeverReplayed() {
    take(new AppendRequest(1, "n2", 0, 0, entries(1, "a", "b", "c", "stale"), 1));
    LocalCluster.eventually(() -> assertThat(machine.words()).containsExactly("a"));

    // From a leader that has compacted its log, and so cannot name the previous term.
    take(new AppendRequest(2, "n3", 4, 0, List.of(), 4));
    take(new AppendRequest(2, "n3", 3, 1, entries(2, "fresh"), 4));

    LocalCluster.eventually(
        () -> assertThat(machine.words()).containsExactly("a", "b", "c", "fresh"));
  }

  private boolean votesFor(String candidate) {
    return ((VoteResponse) take(new VoteRequest(1, candidate, 0, 0))).voted();
  }

  private RaftResponse take(RaftRequest request) {
    return raft.call(() -> filter.handle(request)).join();
  }

  private void run(Runnable task) {
    CompletableFuture.runAsync(task, raft.getThreadContext()).join();
  }

  private static List<RaftLogEntry> entries(long term, String... words) {
    return Stream.of(words)
        .<RaftLogEntry>map(
            word ->
                new OpenSessionEntry(
                    term,
                    1,
                    "",
                    "",
                    "append",
                    word.getBytes(UTF_8),
                    ReadConsistency.LINEARIZABLE,
                    1,
                    1))
        .toList();
  }
}
