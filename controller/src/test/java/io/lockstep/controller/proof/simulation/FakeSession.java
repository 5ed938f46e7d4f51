package io.lockstep.controller.proof.simulation;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.TraceFormat;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.DeviceSession.ReadResult;
import io.lockstep.southbound.DeviceWrite;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** One connection from a node to a fake device, made on first use. */
final class FakeSession implements DeviceSession {
  private static final Duration DEADLINE = Duration.ofMillis(800);
  private static final Duration TIME_TO_COMPARE = Duration.ofMillis(50);
  private static final WriteOutcome UNREACHABLE =
      new WriteOutcome(WriteOutcome.Kind.UNREACHABLE, "no route");
  private static final WriteOutcome DISCONNECTED =
      new WriteOutcome(WriteOutcome.Kind.DISCONNECTED, "reset");
  private static final WriteOutcome TIMED_OUT =
      new WriteOutcome(WriteOutcome.Kind.TIMED_OUT, "timed out");

  private final Cluster cluster;
  private final Scheduler scheduler;
  private final CommitChecker commitChecker;
  private final FakeNode node;
  private final FakeDevice device;
  private final Runnable onLost;
  private boolean connected;
  private boolean over;

  /**
   * Completes when a Set that has timed out ends. As in a real session, the next call waits for it.
   */
  private CompletableFuture<Void> slowCommit = CompletableFuture.allOf();

  /** The device's count of outside edits at the last read, until a Set has followed that read. */
  private int editsSeen = Integer.MAX_VALUE;

  FakeSession(Cluster cluster, FakeNode node, FakeDevice device, Runnable onLost) {
    this.cluster = cluster;
    this.scheduler = cluster.scheduler;
    this.commitChecker = cluster.commitChecker;
    this.node = node;
    this.device = device;
    this.onLost = onLost;
  }

  boolean isOf(String id) {
    return node.id().equals(id);
  }

  boolean isOver() {
    return over;
  }

  void broken() {
    if (!over) {
      close();
      node.io().after(scheduler.millis(1, 300), onLost);
    }
  }

  @Override
  public CompletableFuture<WriteOutcome> write(DeviceWrite write, BooleanSupplier permitted) {
    return slowCommit.thenCompose(ended -> writeNow(write, permitted));
  }

  private CompletableFuture<WriteOutcome> writeNow(DeviceWrite write, BooleanSupplier permitted) {
    CompletableFuture<WriteOutcome> outcome = new CompletableFuture<>();
    node.io()
        .after(
            scheduler.millis(1, 5),
            () -> {
              if (!connect()) {
                outcome.complete(connected ? DISCONNECTED : UNREACHABLE);
              } else if (!permitted.getAsBoolean()) {
                outcome.complete(new WriteOutcome(WriteOutcome.Kind.WITHHELD, "withheld"));
              } else {
                commitChecker.permitted(node, this, device, write);
                sendNowOrLate(write, outcome);
              }
            });
    return outcome;
  }

  private boolean connect() {
    if (!connected && !over) {
      connected = device.connect(this, node.id());
      over = !connected;
    }
    return !over;
  }

  private void sendNowOrLate(DeviceWrite write, CompletableFuture<WriteOutcome> outcome) {
    Duration stall =
        !node.stopping && scheduler.strikes(Fault.PAUSE_BEFORE_SEND)
            ? scheduler.millis(500, 6000)
            : device.stallNextSender;
    device.stallNextSender = Duration.ZERO;
    if (stall.isZero()) {
      send(write, outcome);
      return;
    }
    scheduler.note(node.id() + " pauses before a send to " + device.name() + " for " + stall);
    node.owesLateReport |= !device.arbitrates;
    node.host().pause(stall);
    node.io().execute(() -> send(write, outcome));
  }

  private void send(DeviceWrite write, CompletableFuture<WriteOutcome> outcome) {
    int seen = editsSeen;
    editsSeen = Integer.MAX_VALUE;
    // Only arbitration can stop a Set that is held up on its way past its deadline.
    boolean late = device.arbitrates && scheduler.strikes(Fault.LATE_SET);
    boolean slow =
        !write.operations().isEmpty()
            && write.commit() == null
            && scheduler.strikes(Fault.SLOW_COMMIT);
    CompletableFuture<Void> committed = slow ? new CompletableFuture<>() : slowCommit;
    slowCommit = committed;
    device.setsInFlight++;
    node.io().after(DEADLINE, () -> outcome.complete(over ? DISCONNECTED : TIMED_OUT));
    scheduler.after(
        late
            ? scheduler.millis(500, 4000)
            : slow ? scheduler.millis(850, 1000) : scheduler.millis(1, 40),
        () -> {
          WriteOutcome answer = over ? DISCONNECTED : device.receive(node.id(), write, seen);
          device.setsInFlight--;
          node.io().execute(() -> committed.complete(null));
          if (answer.kind() == WriteOutcome.Kind.DISCONNECTED) {
            broken();
          }
          if (answer.kind() != WriteOutcome.Kind.TIMED_OUT) {
            node.io().after(scheduler.millis(1, 40), () -> outcome.complete(answer));
          }
        });
  }

  @Override
  public CompletableFuture<WriteOutcome> probe() {
    return CompletableFuture.supplyAsync(
        () -> connect() ? WriteOutcome.ACCEPTED : UNREACHABLE, node.io());
  }

  @Override
  public CompletableFuture<Reading> read(Schema schema) {
    throw new UnsupportedOperationException("a master never does that");
  }

  @Override
  public CompletableFuture<ReadResult> read(Schema schema, List<Path> paths, Node.Branch expected) {
    CompletableFuture<ReadResult> result = new CompletableFuture<>();
    scheduler.after(
        scheduler.millis(1, 20),
        () -> {
          if (device.dropsReaders && connect()) {
            broken();
          }
          WriteOutcome outcome =
              !connect()
                  ? DISCONNECTED
                  : scheduler.strikes(Fault.BUSY_READ)
                      ? new WriteOutcome(WriteOutcome.Kind.BUSY, "busy")
                      : scheduler.strikes(Fault.LOST_READ) ? TIMED_OUT : WriteOutcome.ACCEPTED;
          boolean shown = outcome.kind() == WriteOutcome.Kind.ACCEPTED;
          Reading reading =
              !shown
                  ? Reading.failed(paths, outcome.reason())
                  : cluster.trustsItsPicture
                      ? DeviceView.TRUE.show(FlatConfig.of(expected), paths)
                      : device.read(paths);
          editsSeen = device.model.edits();
          device.model.wasRead(shown);
          scheduler.note(
              node.id()
                  + " reads "
                  + paths
                  + " of "
                  + device.name()
                  + " -> "
                  + TraceFormat.of(outcome.kind()));
          node.io()
              .after(
                  scheduler.millis(1, 20),
                  () -> {
                    result.complete(new ReadResult(outcome, reading));
                    if (shown) {
                      node.io().after(TIME_TO_COMPARE, () -> commitChecker.compared(this));
                    }
                  });
        });
    return result;
  }

  @Override
  public CompletableFuture<Reading> readState(Schema schema, List<Path> patterns) {
    CompletableFuture<Reading> result = new CompletableFuture<>();
    scheduler.after(
        scheduler.millis(1, 20),
        () -> {
          Reading reading =
              !connect()
                  ? Reading.failed(patterns, "no route")
                  : scheduler.strikes(Fault.BUSY_READ) || scheduler.strikes(Fault.LOST_READ)
                      ? Reading.failed(patterns, "busy")
                      : device.health.show(device.running(), scheduler.nanos());
          node.io().after(scheduler.millis(1, 20), () -> result.complete(reading));
        });
    return result;
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    throw new UnsupportedOperationException("a master never does that");
  }

  @Override
  public StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> responses) {
    throw new UnsupportedOperationException("a master never does that");
  }

  @Override
  public void close() {
    over = true;
    device.disconnect(this);
  }
}
