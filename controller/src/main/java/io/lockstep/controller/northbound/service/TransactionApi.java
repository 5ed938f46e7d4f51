package io.lockstep.controller.northbound.service;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.CancelRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.ConfirmRequest;
import io.lockstep.api.v1.GetTransactionRequest;
import io.lockstep.api.v1.ListProposalsRequest;
import io.lockstep.api.v1.ListProposalsResponse;
import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.ListTransactionsResponse;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.RollbackRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.api.v1.WatchTransactionsRequest;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.TransactionListings;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.controller.northbound.write.DryRunResults;
import io.lockstep.controller.northbound.write.EditResolver;
import io.lockstep.controller.northbound.write.RestorePlanner;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.TransactionStatuses;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.northbound.write.WritePath.Write;
import io.lockstep.model.BadInput;
import java.util.concurrent.CompletableFuture;

/** The transaction service. */
public final class TransactionApi extends TransactionServiceGrpc.TransactionServiceImplBase {
  private final Backend backend;

  public TransactionApi(Backend backend) {
    this.backend = backend;
  }

  @Override
  public void change(ChangeRequest request, StreamObserver<Transaction> out) {
    serveWrite(
        out,
        call -> {
          TransactionOptions options = call.options(request.getOptions());
          EditResolver changes = new EditResolver(backend.schemas(), request);
          return new Write(
              call,
              request.toBuilder().clearOptions().build(),
              options,
              changes.usesSelectors(),
              access ->
                  SubmitCommands.command(
                      SubmitCommands.submit(TransactionType.CHANGE, options)
                          .addAllShares(changes.shares(access))));
        });
  }

  @Override
  public void rollback(RollbackRequest request, StreamObserver<Transaction> out) {
    serveWrite(out, call -> rollback(call, request));
  }

  /** For callers who are not sent the transaction: it fails unless the rollback is done. */
  public CompletableFuture<WritePath.Outcome> rollBack(CallContext call, long index)
      throws BadInput {
    Write write = rollback(call, RollbackRequest.newBuilder().setIndex(index).build());
    return backend
        .writes()
        .transact(write)
        .thenApply(
            Replies.step(
                outcome -> {
                  TransactionStatuses.requireDone(outcome, write.options());
                  return outcome;
                }));
  }

  private static Write rollback(CallContext call, RollbackRequest request) throws BadInput {
    TransactionOptions options = call.options(request.getOptions());
    Command.Submit.Builder submit =
        SubmitCommands.submit(TransactionType.ROLLBACK, options)
            .setRefersTo(request.getIndex())
            .setSelective(request.getSelective());
    return new Write(
        call,
        request.toBuilder().clearOptions().build(),
        options,
        false,
        access -> SubmitCommands.command(submit));
  }

  @Override
  public void restore(RestoreRequest request, StreamObserver<Transaction> out) {
    serveWrite(
        out,
        call -> {
          TransactionOptions options = call.options(request.getOptions());
          return new Write(
              call,
              request.toBuilder().clearOptions().build(),
              options,
              true,
              access ->
                  SubmitCommands.command(
                      SubmitCommands.submit(TransactionType.RESTORE, options)
                          .setRefersTo(request.getIndex())
                          .addAllShares(
                              RestorePlanner.shares(backend.schemas(), access, request))));
        });
  }

  @Override
  public void cancel(CancelRequest request, StreamObserver<Transaction> out) {
    serveWrite(
        out,
        call ->
            new Write(
                call,
                request,
                call.options(TransactionOptions.getDefaultInstance()),
                false,
                access -> Command.newBuilder().setCancel(request.getIndex())));
  }

  @Override
  public void confirm(ConfirmRequest request, StreamObserver<Transaction> out) {
    Command.Settle confirm = Command.Settle.newBuilder().setIndex(request.getIndex()).build();
    serveWrite(
        out,
        call ->
            new Write(
                call,
                request,
                call.options(TransactionOptions.getDefaultInstance()),
                false,
                access -> Command.newBuilder().setSettle(confirm)));
  }

  @Override
  public void getTransaction(GetTransactionRequest request, StreamObserver<Transaction> out) {
    backend.serveView(
        out,
        access ->
            TransactionViews.withAllProposals(
                    access, access.transaction(request.getIndex()), request.getDiff())
                .build());
  }

  @Override
  public void listTransactions(
      ListTransactionsRequest request, StreamObserver<ListTransactionsResponse> out) {
    backend.serveView(out, access -> TransactionListings.transactions(access, request));
  }

  @Override
  public void listProposals(
      ListProposalsRequest request, StreamObserver<ListProposalsResponse> out) {
    backend.serveView(out, access -> TransactionListings.proposals(access, request));
  }

  @Override
  public void watchTransactions(WatchTransactionsRequest request, StreamObserver<Transaction> out) {
    backend
        .streams()
        .serve(
            out,
            call ->
                backend.view(
                    call,
                    start ->
                        request.getIndex() == 0
                            ? WatchCursors.all(start.state(), state -> backend.access(call, state))
                            : WatchCursors.one(
                                request.getIndex(), state -> backend.access(call, state))));
  }

  /** Serves a call that creates, cancels or confirms a transaction. */
  private void serveWrite(StreamObserver<Transaction> out, Replies.Step<CallContext, Write> build) {
    Replies.unary(
        out,
        call -> {
          Write write = build.apply(call);
          return backend
              .writes()
              .transact(write)
              .thenApplyAsync(
                  Replies.step(outcome -> view(outcome, write.options())), backend.workers());
        });
  }

  /** The answer to a call that made a transaction, or would have. */
  static Transaction view(WritePath.Outcome outcome, TransactionOptions options) throws BadInput {
    return outcome.dryRun()
        ? DryRunResults.of(outcome, options.getShowDeviceSets())
        : TransactionViews.withAllProposals(outcome.access(), outcome.transaction(), false).build();
  }
}
