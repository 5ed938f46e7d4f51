package io.lockstep.controller.log.ratis;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.log.LogCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.proto.RaftProtos.TermIndexProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A leader may repeat an append, with more entries, while the follower still writes the first. */
@Tag("integration")
class RepeatedAppendTest {
  private static final String ON_APPEND = "RaftServerImpl.appendEntries";

  /** Far above any term that the nodes reach by themselves. */
  private static final long TERM = 1_000;

  private static final int ROUNDS = 10;

  @Test
  void aFollowerHoldsEveryEntryThatItAcknowledges(@TempDir Path folder) throws IOException {
    AtomicReference<AppendEntriesRequestProto> seen = new AtomicReference<>();
    CodeInjectionForTesting.put(
        ON_APPEND,
        (receiver, sender, arguments) -> {
          seen.set((AppendEntriesRequestProto) arguments[arguments.length - 1]);
          return false;
        });
    try (LogCluster logs = new LogCluster(new RatisEngine(), folder, 2).startAll()) {
      logs.append("first", 0);
      eventually(
          () -> {
            AppendEntriesRequestProto latest = seen.get();
            assertThat(latest.getEntriesCount()).isZero();
            assertThat(latest.getLeaderCommit()).isPositive();
          });
      String leader = logs.leader();
      String follower = logs.others(leader).get(0);
      AppendEntriesRequestProto heartbeat = seen.get();
      logs.stop(leader);

      // The test now plays the leader.
      ManagedChannel channel =
          NettyChannelBuilder.forTarget(logs.log(follower).members().get(follower))
              .usePlaintext()
              .build();
      try {
        Replies replies = new Replies();
        StreamObserver<AppendEntriesRequestProto> appends =
            RaftServerProtocolServiceGrpc.newStub(channel).appendEntries(replies);
        TermIndexProto previous = heartbeat.getPreviousLog();
        for (int round = 1; round <= ROUNDS; round++) {
          appends.onNext(append(heartbeat, previous, 1));
          appends.onNext(append(heartbeat, previous, 2));
          int expected = 2 * round;
          eventually(() -> assertThat(replies.results).hasSize(expected));
          // Each round continues from the last entry that the round before had acknowledged.
          assertThat(replies.results).containsOnly(AppendEntriesReplyProto.AppendResult.SUCCESS);
          previous =
              TermIndexProto.newBuilder().setTerm(TERM).setIndex(previous.getIndex() + 2).build();
        }
      } finally {
        channel.shutdownNow();
      }
    } finally {
      CodeInjectionForTesting.remove(ON_APPEND);
    }
  }

  private static AppendEntriesRequestProto append(
      AppendEntriesRequestProto heartbeat, TermIndexProto previous, int entries) {
    AppendEntriesRequestProto.Builder request =
        heartbeat.toBuilder().setLeaderTerm(TERM).setPreviousLog(previous).clearEntries();
    for (int i = 1; i <= entries; i++) {
      request.addEntries(
          LogEntryProto.newBuilder()
              .setTerm(TERM)
              .setIndex(previous.getIndex() + i)
              .setStateMachineLogEntry(
                  StateMachineLogEntryProto.newBuilder()
                      .setLogData(ByteString.copyFromUtf8("word"))));
    }
    return request.build();
  }

  private static final class Replies implements StreamObserver<AppendEntriesReplyProto> {
    private final List<AppendEntriesReplyProto.AppendResult> results = new CopyOnWriteArrayList<>();

    @Override
    public void onNext(AppendEntriesReplyProto reply) {
      results.add(reply.getResult());
    }

    @Override
    public void onError(Throwable cause) {
      results.add(AppendEntriesReplyProto.AppendResult.UNRECOGNIZED);
    }

    @Override
    public void onCompleted() {}
  }
}
