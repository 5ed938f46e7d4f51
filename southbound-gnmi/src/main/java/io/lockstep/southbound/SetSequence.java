package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.CommitRequest;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Sends the parts of one write to a device, each after the previous part was accepted. */
final class SetSequence {
  private final SetCalls calls;
  private final DeviceWrite write;
  private final List<SetRequest> parts;

  /** Whether the device has applied some of the write. */
  private volatile boolean partlyApplied;

  private SetSequence(SetCalls calls, DeviceWrite write, List<SetRequest> parts) {
    this.calls = calls;
    this.write = write;
    this.parts = parts;
  }

  static CompletableFuture<WriteOutcome> start(SetCalls calls, DeviceWrite write) {
    try {
      return new SetSequence(calls, write, SetEncoder.encode(calls.dialect(), write)).sendFrom(0);
    } catch (BadInput e) {
      return CompletableFuture.completedFuture(
          new WriteOutcome(
              Kind.REFUSED, "not sent: " + DeviceErrors.clip(String.join("; ", e.reasons()))));
    }
  }

  private CompletableFuture<WriteOutcome> sendFrom(int part) {
    partlyApplied = part > 0;
    return send(parts.get(part))
        .thenCompose(
            outcome ->
                outcome.kind() == Kind.ACCEPTED && part + 1 < parts.size()
                    ? sendFrom(part + 1)
                    : CompletableFuture.completedFuture(outcomeOfWrite(outcome, part)));
  }

  private CompletableFuture<WriteOutcome> send(SetRequest set) {
    return calls
        .send(set)
        .thenCompose(
            answer ->
                answer.isNotFound() && set.getDeleteCount() > 0
                    ? new AbsentDeleteRetry(calls, write, set, () -> partlyApplied = true)
                        .sendWithout(answer)
                    : CompletableFuture.completedFuture(answer))
        .thenCompose(
            answer -> {
              // Some devices refuse an empty Set. It would have changed nothing, so count it as
              // accepted.
              if (answer.outcome().kind() == Kind.REFUSED && SetCalls.isEmpty(set)) {
                return CompletableFuture.completedFuture(WriteOutcome.ACCEPTED);
              }
              return answer.code() == Status.Code.FAILED_PRECONDITION
                  ? unlessRepeated(set, answer.outcome())
                  : CompletableFuture.completedFuture(answer.outcome());
            });
  }

  /**
   * Checks whether a refused confirmed commit is a repeat. A device refuses a confirmed commit
   * while one is open, even if the open commit is this one, whose answer was lost. Only in that
   * case does the device accept a restart of the timer under the same id.
   */
  private CompletableFuture<WriteOutcome> unlessRepeated(SetRequest set, WriteOutcome refusal) {
    SetRequest.Builder renewal = set.toBuilder().clearDelete().clearReplace().clearUpdate();
    for (Extension.Builder extension : renewal.getExtensionBuilderList()) {
      CommitRequest commit = extension.getCommit().getCommit();
      if (commit.hasRollbackDuration()) {
        extension
            .getCommitBuilder()
            .getSetRollbackDurationBuilder()
            .setRollbackDuration(commit.getRollbackDuration());
        return send(renewal.build())
            .thenApply(outcome -> outcome.kind() == Kind.REFUSED ? refusal : outcome);
      }
    }
    return CompletableFuture.completedFuture(refusal);
  }

  /**
   * The outcome of the whole write. BUSY and DENIED promise that nothing was applied, so they
   * become TIMED_OUT once a part has been applied.
   */
  private WriteOutcome outcomeOfWrite(WriteOutcome outcome, int part) {
    if (outcome.kind() == Kind.ACCEPTED) {
      return outcome;
    }
    boolean halfDone =
        partlyApplied && (outcome.kind() == Kind.BUSY || outcome.kind() == Kind.DENIED);
    return new WriteOutcome(
        halfDone ? Kind.TIMED_OUT : outcome.kind(),
        (parts.size() == 1 ? "" : "part %d of %d: ".formatted(part + 1, parts.size()))
            + outcome.reason());
  }
}
