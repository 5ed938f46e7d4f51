package io.lockstep.controller.master;

import com.google.common.base.Throwables;
import com.google.protobuf.util.Durations;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.CommitCancel;
import io.lockstep.api.gnmi.ext.CommitConfirm;
import io.lockstep.api.gnmi.ext.CommitRequest;
import io.lockstep.api.gnmi.ext.CommitSetRollbackDuration;
import io.lockstep.api.log.Report;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.observation.KnownDifferences;
import io.lockstep.controller.core.proposal.Plan;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.ReadingCodec;
import io.lockstep.model.drift.Correction;
import io.lockstep.model.drift.DeviceMadeDifferences;
import io.lockstep.model.drift.DisplacedCases;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.validate.StoredSpelling;
import io.lockstep.southbound.WriteOutcome;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries out the {@link Plan} of one piece of work, as reads and Sets. Slow steps, such as
 * comparing a configuration, run on the workers.
 */
final class PlanExecutor {
  private static final Logger LOG = LoggerFactory.getLogger(PlanExecutor.class);
  private static final CompletableFuture<WriteOutcome> DONE =
      CompletableFuture.completedFuture(WriteOutcome.ACCEPTED);

  private final Master master;
  private final MasterSession connection;
  private final RetryBudget budget;
  private final State state;
  private final Target target;
  private final SetSender sender;

  /** The fields of the report besides the outcome. Only one step at a time writes to it. */
  private final Report.Builder findings = Report.newBuilder();

  private volatile Supplier<List<Operation>> written = List::of;

  PlanExecutor(
      Master master, MasterSession connection, RetryBudget budget, State state, Target target) {
    this.master = master;
    this.connection = connection;
    this.budget = budget;
    this.state = state;
    this.target = target;
    this.sender =
        new SetSender(
            connection,
            budget,
            state.cluster().getEpoch(),
            target.term(),
            () -> master.mayWrite(target.name(), target.term()));
  }

  /** Never completes exceptionally. */
  CompletableFuture<WriteOutcome> start(Work work) {
    Plan plan = work.plan().get();
    if (plan instanceof Plan.Send send) {
      written = send::operations;
      return work.task() == Report.Task.SYNCHRONIZE
          ? sender.sendEmpty()
          : sender.send(send.operations(), commit(work), send.held());
    }
    return afterAnnouncing(
        () ->
            plan instanceof Plan.Observe observe
                ? observe(observe)
                : converge((Plan.Converge) plan));
  }

  /**
   * Returns ACCEPTED if the device is reachable and already matches the plan. It changes no value.
   */
  CompletableFuture<WriteOutcome> verify(Plan plan) {
    WriteOutcome differs =
        new WriteOutcome(WriteOutcome.Kind.REFUSED, "it differs from its configuration");
    return afterAnnouncing(
        () ->
            plan instanceof Plan.Converge converge
                ? compare(
                    converge,
                    (correction, reading) ->
                        correction.isEmpty() ? DONE : CompletableFuture.completedFuture(differs))
                : DONE);
  }

  SetSender sender() {
    return sender;
  }

  Report.Builder findings() {
    return findings;
  }

  /**
   * The operations that were sent, for a report that they may have arrived after the lease expired.
   */
  List<Operation> written() {
    return written.get();
  }

  /** Announces the term first, so that no Set of an older term can land after the read. */
  private CompletableFuture<WriteOutcome> afterAnnouncing(
      Supplier<CompletableFuture<WriteOutcome>> next) {
    return sender
        .announce()
        .thenComposeAsync(outcome -> ifAccepted(outcome, next), master.workers())
        .exceptionally(
            failure -> {
              LOG.error("{}: its work failed in this node", target.name(), failure);
              return new WriteOutcome(
                  WriteOutcome.Kind.TIMED_OUT,
                  "its work failed in this node: " + Throwables.getRootCause(failure));
            });
  }

  private CompletableFuture<WriteOutcome> observe(Plan.Observe plan) {
    Schema schema = master.schema(state, target);
    PathSet paths = DisplacedCases.with(schema, plan.paths());
    return read(
        schema,
        Footprint.toRead(paths.paths()),
        reading -> {
          findings.setReading(ReadingCodec.write(reading.of(paths)));
          return DONE;
        });
  }

  /**
   * @param next takes the correction, and the reading that it was worked out from
   */
  private CompletableFuture<WriteOutcome> compare(
      Plan.Converge plan, BiFunction<Correction, Reading, CompletableFuture<WriteOutcome>> next) {
    List<Path> paths = plan.goal().toRead();
    if (paths.isEmpty()) {
      return DONE;
    }
    Schema schema = master.schema(state, target);
    StoredSpelling spelling = new StoredSpelling(schema, plan.goal());
    return read(
        schema,
        spelling.toRead(paths),
        shown -> {
          Reading reading = spelling.of(shown);
          Correction correction =
              Convergence.of(
                  schema,
                  plan,
                  reading,
                  DeviceMadeDifferences.of(target.stored().getDifferences().getOwnValuesList()));
          findings.addAllWarnings(correction.warnings());
          written =
              () -> Convergence.withoutCopies(correction.operations(), plan.goal().config().root());
          return next.apply(correction, reading);
        });
  }

  private CompletableFuture<WriteOutcome> converge(Plan.Converge plan) {
    return compare(
        plan,
        (correction, reading) -> {
          if (correction.isEmpty()) {
            budget
                .timeout()
                .ifPresent(
                    why ->
                        findings.addWarnings(why + ", but a read showed that the Set took effect"));
            return DONE;
          }
          Footprint.of(correction.operations()).stream()
              .limit(KnownDifferences.PATHS_LISTED)
              .forEach(path -> findings.addDifferingPaths(path.toString()));
          Branch held = reading.hasUnread() ? target.applied().root() : reading.root();
          return (correction.ahead().isEmpty() ? DONE : sender.send(correction.ahead(), null, held))
              .thenCompose(
                  outcome ->
                      ifAccepted(outcome, () -> sender.send(correction.operations(), null, held)))
              .thenComposeAsync(
                  outcome ->
                      plan.repairsDrift()
                          ? ifAccepted(
                              outcome,
                              () -> findOwnValues(plan.goal().config(), correction, reading))
                          : CompletableFuture.completedFuture(outcome),
                  master.workers());
        });
  }

  /** Reads again after a Set. The differences that remain are the device's own values. */
  private CompletableFuture<WriteOutcome> findOwnValues(
      Config intent, Correction sent, Reading before) {
    Schema schema = master.schema(state, target);
    List<Drift> addressed =
        DeviceMadeDifferences.addressed(schema, intent, before, sent.operations());
    if (addressed.isEmpty()) {
      return DONE;
    }
    List<Path> paths = Footprint.toRead(addressed.stream().map(Drift::extent).toList());
    return connection
        .session
        .read(schema, paths, intent.root())
        .thenApplyAsync(
            after -> {
              List<Drift> left =
                  DeviceMadeDifferences.addressed(
                      schema, intent, after.reading(), sent.operations());
              findings.addAllOwnValues(DeviceMadeDifferences.surviving(schema, addressed, left));
              return WriteOutcome.ACCEPTED;
            },
            master.workers());
  }

  private CompletableFuture<WriteOutcome> read(
      Schema schema, List<Path> paths, Function<Reading, CompletableFuture<WriteOutcome>> next) {
    return new RetryingRead(
            master.loop(),
            connection,
            sender,
            budget.reads(),
            schema,
            paths,
            target.applied().root())
        .start()
        .thenComposeAsync(
            result -> ifAccepted(result.outcome(), () -> next.apply(result.reading())),
            master.workers());
  }

  private static CompletableFuture<WriteOutcome> ifAccepted(
      WriteOutcome outcome, Supplier<CompletableFuture<WriteOutcome>> next) {
    return outcome.kind() == WriteOutcome.Kind.ACCEPTED
        ? next.get()
        : CompletableFuture.completedFuture(outcome);
  }

  private @Nullable Commit commit(Work work) {
    boolean settles =
        work.task() == Report.Task.CONFIRM_COMMIT || work.task() == Report.Task.CANCEL_COMMIT;
    if (!settles && work.confirmWithinMillis() == 0) {
      return null;
    }
    Commit.Builder commit =
        Commit.newBuilder()
            .setId("lockstep-" + state.cluster().getEpoch() + "-" + work.transaction());
    return switch (work.task()) {
      case CONFIRM_COMMIT -> commit.setConfirm(CommitConfirm.getDefaultInstance()).build();
      case RENEW_COMMIT ->
          commit
              .setSetRollbackDuration(
                  CommitSetRollbackDuration.newBuilder()
                      .setRollbackDuration(Durations.fromMillis(work.confirmWithinMillis())))
              .build();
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
