package io.lockstep.controller.northbound.gnmi;

import com.google.protobuf.util.Durations;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.gnmi.ext.MasterArbitration;
import io.lockstep.api.log.ClientMaster;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.TransactionStatuses;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.gnmi.set.SetParser;
import io.lockstep.model.gnmi.set.SetResponses;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** gNMI's Set, as one transaction. */
final class GnmiSets {
  /** gNMI's own default for a confirmed commit. */
  private static final Duration CONFIRM_WITHIN = Duration.ofMinutes(10);

  private static final int MAX_ID_LENGTH = 256;

  private final Backend backend;
  private final GnmiExtensions extensions;

  GnmiSets(Backend backend, GnmiExtensions extensions) {
    this.backend = backend;
    this.extensions = extensions;
  }

  CompletableFuture<SetResponse> set(CallContext call, SetRequest given) throws BadInput {
    SetRequest request = new DefaultTarget(call.defaultTarget()).addTo(given);
    ClientMaster claim = claim(call, request);
    TransactionOptions options = call.options(extensions.options(request.getExtensionList()));
    Commit commit = commit(request);
    boolean empty =
        request.getDeleteCount()
                + request.getReplaceCount()
                + request.getUpdateCount()
                + request.getUnionReplaceCount()
            == 0;
    WritePath.CommandPlanner plan;
    if (commit != null && !commit.hasCommit()) {
      Command.Settle settle = settlement(commit, empty);
      plan = access -> Command.newBuilder().setSettle(settle);
    } else if (!empty) {
      plan = access -> change(access, request, options, commit);
    } else if (commit == null) {
      return announce(call, request, options.getDryRun() ? null : claim);
    } else {
      throw new BadInput("a confirmed commit needs something to update, replace or delete");
    }
    WritePath.CommandPlanner arbitrated =
        claim == null ? plan : access -> plan.from(access).setArbitration(claim);
    return backend
        .writes()
        .transact(new WritePath.Write(call, request, options, false, arbitrated))
        .thenApply(Replies.step(outcome -> answer(given, options, outcome)));
  }

  /** A Set without operations, with which a new master announces its election ID. */
  private CompletableFuture<SetResponse> announce(
      CallContext call, SetRequest request, @Nullable ClientMaster claim) {
    SetResponse answer = SetResponses.to(request, Instant.now()).build();
    if (claim == null) {
      return CompletableFuture.completedFuture(answer);
    }
    Command.Builder command = Command.newBuilder().setClaim(true).setArbitration(claim);
    return backend.withLatest(
        state ->
            state.format() < FormatLevel.CLIENT_ARBITRATION
                ? CompletableFuture.completedFuture(answer)
                : backend.writes().command(call, request, command).thenApply(after -> answer));
  }

  /** Of several arbitration extensions the last counts. */
  private static @Nullable ClientMaster claim(CallContext call, SetRequest request)
      throws BadInput {
    MasterArbitration last = null;
    for (Extension extension : request.getExtensionList()) {
      last = extension.hasMasterArbitration() ? extension.getMasterArbitration() : last;
    }
    if (last == null) {
      return null;
    } else if (!last.hasElectionId()) {
      throw new BadInput("the master arbitration extension needs an election ID");
    } else if (last.getRole().getId().length() > MAX_ID_LENGTH) {
      throw new BadInput("a role's id can have at most " + MAX_ID_LENGTH + " characters");
    }
    // A user with limited rights must not be able to lock out the clients of other users.
    return ClientMaster.newBuilder()
        .setRole(last.getRole().getId())
        .setUser(call.caller().isUnrestricted() ? "" : call.user())
        .setHigh(last.getElectionId().getHigh())
        .setLow(last.getElectionId().getLow())
        .build();
  }

  private Command.Builder change(
      AuthorizedState access,
      SetRequest request,
      TransactionOptions options,
      @Nullable Commit commit)
      throws BadInput {
    extensions.check(access, request.getExtensionList());
    State state = access.state();
    Command.Submit.Builder submit = SubmitCommands.submit(TransactionType.CHANGE, options);
    if (commit != null) {
      // gnmic sends a duration of zero when it is given none.
      var asked = commit.getCommit().getRollbackDuration();
      var within =
          asked.equals(Durations.ZERO) ? Durations.fromMillis(CONFIRM_WITHIN.toMillis()) : asked;
      submit
          .getConfirmationBuilder()
          .setId(commit.getId())
          .setWithinMillis(SubmitCommands.confirmationMillis(within));
    }
    SetParser.parse(request, name -> backend.schemas().of(state, GnmiApi.target(access, name)))
        .forEach(
            (name, operations) ->
                submit.addShares(
                    SubmitCommands.share(
                        state.targets().require(name), OperationWriter.write(operations))));
    return SubmitCommands.command(submit);
  }

  private static @Nullable Commit commit(SetRequest request) throws BadInput {
    List<Commit> commits =
        request.getExtensionList().stream()
            .filter(Extension::hasCommit)
            .map(Extension::getCommit)
            .toList();
    if (commits.size() > 1) {
      throw new BadInput("a Set can have only one commit extension");
    }
    if (commits.isEmpty()) {
      return null;
    }
    if (commits.get(0).getId().isEmpty() || commits.get(0).getId().length() > MAX_ID_LENGTH) {
      throw new BadInput(
          "the commit extension needs an id of 1 to " + MAX_ID_LENGTH + " characters");
    }
    return commits.get(0);
  }

  private static Command.Settle settlement(Commit commit, boolean empty) throws BadInput {
    Command.Settle.Builder settle = Command.Settle.newBuilder().setId(commit.getId());
    switch (commit.getActionCase()) {
      case CONFIRM -> settle.setAction(Command.Settle.Action.CONFIRM);
      case CANCEL -> settle.setAction(Command.Settle.Action.ROLL_BACK);
      case SET_ROLLBACK_DURATION ->
          settle
              .setAction(Command.Settle.Action.SET_DURATION)
              .setWithinMillis(
                  SubmitCommands.confirmationMillis(
                      commit.getSetRollbackDuration().getRollbackDuration()));
      case COMMIT, ACTION_NOT_SET -> throw new BadInput("the commit extension names no action");
    }
    if (!empty) {
      throw new BadInput("a Set that settles a commit cannot change anything besides");
    }
    return settle.build();
  }

  private SetResponse answer(
      SetRequest request, TransactionOptions options, WritePath.Outcome outcome)
      throws StatusException {
    // Cancelling a commit that is not applied everywhere aborts it, which is what was asked.
    boolean wantsAbort =
        outcome.transaction().type() == TransactionType.CHANGE
            && request.getExtensionList().stream()
                .anyMatch(extension -> extension.getCommit().hasCancel());
    if (!wantsAbort) {
      TransactionStatuses.requireDone(outcome, options);
    }
    long created = outcome.state().timeOfDay(outcome.transaction().stored().getCreated());
    SetResponse.Builder answer = SetResponses.to(request, Instant.ofEpochMilli(created));
    if (!outcome.dryRun()) {
      answer.addExtension(
          extensions.transactionInfo(outcome.state(), outcome.transaction().index()));
    }
    return answer.build();
  }
}
