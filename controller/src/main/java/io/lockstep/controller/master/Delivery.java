package io.lockstep.controller.master;

import com.google.protobuf.util.Durations;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.CommitCancel;
import io.lockstep.api.gnmi.ext.CommitConfirm;
import io.lockstep.api.gnmi.ext.CommitRequest;
import io.lockstep.api.log.Report;
import io.lockstep.controller.core.Work;
import io.lockstep.model.change.Operation;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.Outcome;
import io.lockstep.southbound.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One piece of work as the Sets that carry it: an announcement if one is due, then the work. */
final class Delivery {
  private final DeviceSession session;
  private final long epoch;
  private final long term;
  private final Work work;
  private final BooleanSupplier permitted;
  private final List<Operation> operations;
  private volatile boolean mayHaveSent;
  private volatile boolean announced;

  Delivery(DeviceSession session, long epoch, long term, Work work, BooleanSupplier permitted) {
    this.session = session;
    this.epoch = epoch;
    this.term = term;
    this.work = work;
    this.permitted = permitted;
    this.operations = work.operations().get();
  }

  CompletableFuture<Outcome> start(boolean announcedBefore) {
    if (work.task() != Report.Task.SYNCHRONIZE || (announcedBefore && !operations.isEmpty())) {
      return write(operations, commit());
    }
    return write(List.of(), null)
        .thenCompose(
            outcome -> {
              // Some devices refuse an empty Set. The next one carries the term just as well.
              announced =
                  outcome.kind() == Outcome.Kind.ACCEPTED || outcome.kind() == Outcome.Kind.REFUSED;
              if (!announced) {
                return CompletableFuture.completedFuture(outcome);
              }
              return operations.isEmpty()
                  ? CompletableFuture.completedFuture(Outcome.ACCEPTED)
                  : write(operations, null);
            });
  }

  List<Operation> operations() {
    return operations;
  }

  boolean mayHaveSent() {
    return mayHaveSent;
  }

  boolean announced() {
    return announced;
  }

  private CompletableFuture<Outcome> write(List<Operation> carried, @Nullable Commit commit) {
    return session.write(
        new Write(epoch, term, carried, commit),
        () -> {
          boolean may = permitted.getAsBoolean();
          if (may) {
            mayHaveSent = true;
          }
          return may;
        });
  }

  private @Nullable Commit commit() {
    boolean settles =
        work.task() == Report.Task.CONFIRM_COMMIT || work.task() == Report.Task.CANCEL_COMMIT;
    if (!settles && work.confirmWithinMillis() == 0) {
      return null;
    }
    Commit.Builder commit =
        Commit.newBuilder().setId("lockstep-" + epoch + "-" + work.transaction());
    return switch (work.task()) {
      case CONFIRM_COMMIT -> commit.setConfirm(CommitConfirm.getDefaultInstance()).build();
      case CANCEL_COMMIT -> commit.setCancel(CommitCancel.getDefaultInstance()).build();
      default ->
          commit
              .setCommit(
                  CommitRequest.newBuilder()
                      .setRollbackDuration(Durations.fromMillis(work.confirmWithinMillis())))
              .build();
    };
  }
}
