package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.CommitRequest;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Takes the parts of one write to a device, each after the one before was accepted. */
final class SetSequence {
  private final SetCalls calls;
  private final DeviceWrite write;
  private final List<SetRequest> parts;

  /** Whether the device has taken some of the write. */
  private volatile boolean begun;

  private SetSequence(SetCalls calls, DeviceWrite write, List<SetRequest> parts) {
    this.calls = calls;
    this.write = write;
    this.parts = parts;
  }

  static CompletableFuture<WriteOutcome> start(SetCalls calls, DeviceWrite write) {
    try {
      return new SetSequence(calls, write, SetEncoder.encode(calls.dialect(), write)).from(0);
    } catch (BadInput e) {
      return CompletableFuture.completedFuture(
          new WriteOutcome(
              Kind.REFUSED, "not sent: " + DeviceErrors.clip(String.join("; ", e.reasons()))));
    }
  }

  private CompletableFuture<WriteOutcome> from(int part) {
    begun = part > 0;
    return send(parts.get(part))
        .thenCompose(
            outcome ->
                outcome.kind() == Kind.ACCEPTED && part + 1 < parts.size()
                    ? from(part + 1)
                    : CompletableFuture.completedFuture(ofWhole(outcome, part)));
  }

  private CompletableFuture<WriteOutcome> send(SetRequest set) {
    return calls
        .send(set)
        .thenCompose(
            answer ->
                answer.isNotFound() && set.getDeleteCount() > 0
                    ? new AbsentDeletes(calls, write, set, () -> begun = true).sendWithout(answer)
                    : CompletableFuture.completedFuture(answer))
        .thenCompose(
            answer -> {
              // Some devices refuse an empty Set, though they are as it would leave them.
              if (answer.outcome().kind() == Kind.REFUSED && SetCalls.asksNothing(set)) {
                return CompletableFuture.completedFuture(WriteOutcome.ACCEPTED);
              }
              return answer.code() == Status.Code.FAILED_PRECONDITION
                  ? unlessRepeated(set, answer.outcome())
                  : CompletableFuture.completedFuture(answer.outcome());
            });
  }

  /**
   * A device refuses a confirmed commit while one is open, even if that is this very one, whose
   * answer was lost. Only then will it restart the timer under the same id.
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

  /** Busy and denied promise that nothing was applied, which is untrue once the write has begun. */
  private WriteOutcome ofWhole(WriteOutcome outcome, int part) {
    if (outcome.kind() == Kind.ACCEPTED) {
      return outcome;
    }
    boolean halfDone = begun && (outcome.kind() == Kind.BUSY || outcome.kind() == Kind.DENIED);
    return new WriteOutcome(
        halfDone ? Kind.TIMED_OUT : outcome.kind(),
        (parts.size() == 1 ? "" : "part %d of %d: ".formatted(part + 1, parts.size()))
            + outcome.reason());
  }
}
