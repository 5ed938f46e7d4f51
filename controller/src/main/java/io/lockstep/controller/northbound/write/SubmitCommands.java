package io.lockstep.controller.northbound.write;

import com.google.protobuf.ByteString;
import com.google.protobuf.util.Durations;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.time.Duration;

/** Builds the commands that start transactions. */
public final class SubmitCommands {
  static final int MAX_COMMENT_LENGTH = 1024;
  private static final Duration LONGEST_DEADLINE = Duration.ofDays(365);
  static final Duration LONGEST_CONFIRMATION = Duration.ofDays(7);

  /** The limit in the log's encoding, which can be larger than the original Set. */
  static final int MAX_BYTES = 2 * Limits.SET_BYTES;

  private SubmitCommands() {}

  public static Command.Submit.Builder submit(TransactionType type, TransactionOptions options)
      throws BadInput {
    if (options.getComment().length() > MAX_COMMENT_LENGTH) {
      throw new BadInput("the comment passes the limit of " + MAX_COMMENT_LENGTH + " characters");
    }
    if (options.getIsolation() == Isolation.UNRECOGNIZED
        || options.getWait() == TransactionOptions.Wait.UNRECOGNIZED) {
      throw new BadInput("the options name an isolation or a wait that this release does not know");
    }
    Command.Submit.Builder submit =
        Command.Submit.newBuilder()
            .setType(type)
            .setIsolation(options.getIsolation())
            .setUnchecked(options.getUnchecked())
            .setForce(options.getForce())
            .setComment(options.getComment());
    if (options.hasIfIndex()) {
      submit.setIfIndex(options.getIfIndex());
    }
    if (options.hasApplyWithin()) {
      long millis =
          Durations.isValid(options.getApplyWithin())
              ? Durations.toMillis(options.getApplyWithin())
              : -1;
      boolean none = options.getApplyWithin().equals(Durations.ZERO);
      if ((millis <= 0 && !none) || millis > LONGEST_DEADLINE.toMillis()) {
        throw new BadInput(
            "the time to apply must be from 1 ms to "
                + LONGEST_DEADLINE.toDays()
                + " days, or 0 for no deadline");
      }
      submit.setApplyWithinMillis(millis);
    }
    if (options.hasConfirmWithin()) {
      if (type == TransactionType.ROLLBACK) {
        throw new BadInput(
            "a rollback cannot wait for confirmation, since it cannot be rolled back");
      }
      submit
          .getConfirmationBuilder()
          .setWithinMillis(confirmationMillis(options.getConfirmWithin()));
    }
    return submit;
  }

  public static long confirmationMillis(com.google.protobuf.Duration within) throws BadInput {
    long millis = Durations.isValid(within) ? Durations.toMillis(within) : 0;
    if (millis <= 0 || millis > LONGEST_CONFIRMATION.toMillis()) {
      throw new BadInput(
          "the time to confirm must be above zero and at most "
              + LONGEST_CONFIRMATION.toDays()
              + " days");
    }
    return millis;
  }

  public static Command.Share.Builder share(Target target, ByteString operations) {
    return Command.Share.newBuilder()
        .setTarget(target.name())
        .setModel(target.spec().getModel())
        .setOperations(operations);
  }

  /**
   * A share that was computed from the target's committed values, and is refused if they change.
   */
  public static Command.Share.Builder derivedShare(Target target, ByteString operations) {
    return share(target, operations).setRevision(target.stored().getRevision());
  }

  public static Command.Builder command(Command.Submit.Builder submit) throws BadInput {
    // A small request can apply the same edits to many targets, so count them once per target.
    if (submit.getSharesList().stream().mapToLong(share -> share.getOperations().size()).sum()
        > MAX_BYTES) {
      throw new BadInput(
          "the transaction is " + Limits.overBytes(MAX_BYTES, "for all its targets together"));
    }
    return Command.newBuilder().setSubmit(submit);
  }
}
