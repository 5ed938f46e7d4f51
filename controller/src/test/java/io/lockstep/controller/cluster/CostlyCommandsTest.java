package io.lockstep.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.proof.Commands;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A leader on whose clock every command takes a second to decide. */
class CostlyCommandsTest implements EventLoop {
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private long nanos;

  @Test
  void takeTurnsWithOtherUsersCommandsInEntriesOfTheirOwn() {
    Replica replica = new Replica();
    // The leader calls nothing but append on its log.
    ReplicatedLog log =
        Reflection.newProxy(
            ReplicatedLog.class,
            (proxy, append, arguments) -> {
              replica.replay((ByteString) arguments[0]);
              return CompletableFuture.allOf();
            });
    LocalNode node = new LocalNode("n1", "n1", 1, log, replica, this, LeaseTiming.DEFAULT);
    Decider decider = new Decider(new Schemas(), StateLimits.DEFAULT);
    Sequencer leader = new Sequencer(node, 0, decider, new LeadershipProof(log), this);
    List<String> answers = new ArrayList<>();
    for (String name : List.of("ann/1", "ann/2", "ann/3", "bob/1")) {
      Command command = Commands.acknowledge(name, 0).setUser(name.substring(0, 3)).build();
      leader.submit(command).thenAccept(result -> answers.add(name + " in " + result.getVersion()));
    }

    leader.open(Commands::founding);
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }

    assertThat(answers).containsExactly("ann/1 in 2", "bob/1 in 3", "ann/2 in 4", "ann/3 in 5");
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
  }

  @Override
  public void after(Duration delay, Runnable task) {
    tasks.add(task);
  }

  @Override
  public long nanos() {
    nanos += Duration.ofSeconds(1).toNanos();
    return nanos;
  }

  @Override
  public long millis() {
    return 1;
  }
}
