package io.lockstep.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Report;
import io.lockstep.api.v1.Phase;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Transaction 1 has been sent to three targets. */
class CommandQueueTest implements EventLoop {
  private final List<Integer> batches = new ArrayList<>();
  private final List<Runnable> timers = new ArrayList<>();
  private CommandQueue commandQueue;

  private State state = State.EMPTY;

  @BeforeEach
  void open() {
    Entry.Builder entry = Entry.newBuilder();
    LogRecord.Submitted.Builder submitted = entry.addRecordsBuilder().getSubmittedBuilder();
    submitted.getTransactionBuilder().setIndex(1);
    for (String name : List.of("a", "b", "c")) {
      change(name, target -> target.setRegistered(Commands.registration(name, name, false, false)));
      submitted.addProposalsBuilder().setTarget(name).setDispatched(true);
    }
    for (String name : List.of("a", "b", "c")) {
      entry.addRecordsBuilder().getProposalBuilder().setIndex(1).setTarget(name).setLinkedAfter(0);
    }
    entry.addRecordsBuilder().getTransactionBuilder().setIndex(1).setPhase(Phase.APPLY);
    state = state.replay(entry.setVersion(state.version()).build());
    commandQueue =
        new CommandQueue(this, () -> state, () -> batches.add(commandQueue.take().size()));
    commandQueue.release();
  }

  private void change(String target, Consumer<LogRecord.TargetChanged.Builder> how) {
    Entry.Builder entry = Entry.newBuilder().setVersion(state.version());
    how.accept(entry.addRecordsBuilder().getTargetBuilder().setTarget(target));
    state = state.replay(entry.build());
  }

  @Test
  void aDeviceThatIsKnownToBeDownDelaysNothing() {
    change("c", target -> target.getLinkBuilder().setSilence("no route").setDisconnected(true));
    report(Report.Ending.ACCEPTED);
    report(Report.Ending.ACCEPTED);
    assertThat(batches).containsExactly(2);
  }

  @Test
  void reportsAreGatheredUntilTheLast() {
    report(Report.Ending.ACCEPTED);
    report(Report.Ending.ACCEPTED);
    assertThat(batches).isEmpty();

    report(Report.Ending.ACCEPTED);

    assertThat(batches).containsExactly(3);
  }

  @Test
  void aSilentDeviceDelaysThemOnlyForAMoment() {
    report(Report.Ending.ACCEPTED);
    report(Report.Ending.ACCEPTED);

    assertThat(timers).hasSize(1);
    timers.get(0).run();

    assertThat(batches).containsExactly(2);
  }

  @Test
  void nothingElseWaitsWithThem() {
    report(Report.Ending.ACCEPTED);
    report(Report.Ending.REFUSED);
    commandQueue.release();
    report(Report.Ending.ACCEPTED);
    add(Command.newBuilder().setCancel(1));

    assertThat(batches).containsExactly(2, 2);
  }

  private void report(Report.Ending ending) {
    add(Command.newBuilder().setReport(Report.newBuilder().setTransaction(1).setEnding(ending)));
  }

  private void add(Command.Builder command) {
    commandQueue.add(new CommandQueue.Waiting(command.build(), new CompletableFuture<>()));
  }

  @Override
  public void execute(Runnable task) {
    task.run();
  }

  @Override
  public void after(Duration delay, Runnable task) {
    timers.add(task);
  }

  @Override
  public long nanos() {
    return 0;
  }

  @Override
  public long millis() {
    return 0;
  }
}
