package io.lockstep.controller.log.ratis;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import io.lockstep.controller.log.LogCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster that grows from one node to two needs both to elect a leader. */
@Tag("integration")
@Tag("long")
class SecondNodeTest {
  private static final String ON_APPEND = "RaftServerImpl.appendEntries";
  private static final String ON_VOTE = "RaftServerImpl.requestVote";

  /** With Ratis's default wait of ten seconds, the other node stands some twenty times. */
  private static final int MOST_LOST_ELECTIONS = 10;

  private LogCluster logs;

  @BeforeEach
  void startOne(@TempDir Path folder) throws IOException {
    logs = new LogCluster(new RatisEngine(), folder, 1).startAll();
    logs.append("alone", 0);
  }

  @AfterEach
  void stop() {
    CodeInjectionForTesting.remove(ON_APPEND);
    CodeInjectionForTesting.remove(ON_VOTE);
    logs.close();
  }

  @Test
  void theFirstNodeSoonStandsAgainAfterTheSecondHasStalled() throws IOException {
    growUnderTheFirstNode();
    List<String> candidates = new CopyOnWriteArrayList<>();
    CodeInjectionForTesting.put(
        ON_VOTE, (voter, candidate, rest) -> candidates.add(MemberIdentity.nodeOf("" + candidate)));

    // Only n1 has this entry, so only n1 can be elected.
    dropAppendsFrom(request -> true);
    logs.log("n1").append(ByteString.copyFromUtf8("stalled"));
    eventually(() -> assertThat(candidates).contains("n1"));

    assertThat(candidates.indexOf("n1")).isLessThan(MOST_LOST_ELECTIONS);
  }

  @Test
  void theFirstNodeIsElectedAfterARestartThoughVotesAreSlow() throws IOException {
    growUnderTheFirstNode();
    logs.stop("n2");
    logs.log("n1").append(ByteString.copyFromUtf8("longer"));
    eventually(() -> assertThat(logs.log("n1").leader()).isEmpty());
    logs.stop("n1");
    CodeInjectionForTesting.put(
        ON_VOTE,
        (voter, candidate, rest) -> {
          // The round trip to a distant node.
          Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
          return true;
        });

    logs.start("n2", "");
    logs.start("n1", "");

    logs.append("elected", 0);
    eventually(() -> assertThat(logs.machine("n2").words()).contains("alone", "elected"));
  }

  @Test
  void theSecondNodeVotesThoughItCrashedBeforeItLearnedThatItIsAMember() throws IOException {
    AtomicBoolean dropping =
        dropAppendsFrom(
            request ->
                request.getEntriesList().stream()
                    .anyMatch(entry -> entry.getConfigurationEntry().getPeersCount() == 2));
    logs.log("n1").changeMembers(logs.join("n2"));
    eventually(() -> assertThat(dropping).isTrue());
    logs.stop("n2");
    // While the change is unfinished, Ratis lets n1 elect itself once more. Then it needs n2.
    for (String leader : List.of("", "n1", "")) {
      eventually(() -> assertThat(logs.log("n1").leader()).isEqualTo(leader));
    }
    CodeInjectionForTesting.remove(ON_APPEND);

    logs.start("n2", "");

    logs.append("together", 0);
    logs.awaitAll(List.of("alone", "together"));
  }

  private void growUnderTheFirstNode() throws IOException {
    logs.changeMembers(logs.join("n2"));
    eventually(
        () -> {
          if (logs.leader().equals("n2")) {
            logs.log("n2").handOver("n1");
          }
          assertThat(logs.log("n1").leadingTerm()).isPositive();
        });
  }

  /** Fails every append from the first that matches. The result tells whether one has. */
  private static AtomicBoolean dropAppendsFrom(Predicate<AppendEntriesRequestProto> first) {
    AtomicBoolean dropping = new AtomicBoolean();
    CodeInjectionForTesting.put(
        ON_APPEND,
        (receiver, sender, arguments) -> {
          if (dropping.get()
              || first.test((AppendEntriesRequestProto) arguments[arguments.length - 1])) {
            dropping.set(true);
            throw new IllegalStateException("the append is lost");
          }
          return false;
        });
    return dropping;
  }
}
