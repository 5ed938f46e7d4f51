package io.lockstep.controller.onos;

import com.google.common.collect.Iterables;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.onos.admin.GetTransactionRequest;
import io.lockstep.api.onos.admin.GetTransactionResponse;
import io.lockstep.api.onos.admin.ListTransactionsRequest;
import io.lockstep.api.onos.admin.ListTransactionsResponse;
import io.lockstep.api.onos.admin.TransactionServiceGrpc;
import io.lockstep.api.onos.admin.WatchTransactionsRequest;
import io.lockstep.api.onos.admin.WatchTransactionsResponse;
import io.lockstep.api.onos.v2.TransactionEvent;
import io.lockstep.api.onos.v2.TransactionEvent.EventType;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.northbound.service.EventCursor;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.Comparator;
import java.util.List;

/** onos-config's transaction service. */
public final class OnosTransactionApi extends TransactionServiceGrpc.TransactionServiceImplBase {
  private final Backend backend;

  public OnosTransactionApi(Backend backend) {
    this.backend = backend;
  }

  @Override
  public void getTransaction(
      GetTransactionRequest request, StreamObserver<GetTransactionResponse> out) {
    backend.serveView(out, access -> get(access, request));
  }

  @Override
  public void listTransactions(
      ListTransactionsRequest request, StreamObserver<ListTransactionsResponse> out) {
    backend.streams().serve(out, call -> backend.view(call, OnosTransactionApi::list));
  }

  @Override
  public void watchTransactions(
      WatchTransactionsRequest request, StreamObserver<WatchTransactionsResponse> out) {
    backend.streams().serve(out, call -> backend.view(call, start -> watch(call, start, request)));
  }

  private static GetTransactionResponse get(AuthorizedState access, GetTransactionRequest request)
      throws Refused {
    long index =
        request.getIndex() != 0
            ? request.getIndex()
            : OnosIds.transactionIndex(access.state(), request.getId());
    return GetTransactionResponse.newBuilder()
        .setTransaction(OnosTransactions.of(access, access.transaction(index)))
        .build();
  }

  private static StateStreams.Cursor<ListTransactionsResponse> list(AuthorizedState access) {
    return ListCursor.of(
        kept(access),
        transaction ->
            ListTransactionsResponse.newBuilder()
                .setTransaction(OnosTransactions.of(access, transaction))
                .build());
  }

  /** Replays one state, and then sends the events after that state, with no gap and no overlap. */
  private StateStreams.Cursor<WatchTransactionsResponse> watch(
      CallContext call, AuthorizedState start, WatchTransactionsRequest request) throws Refused {
    long only =
        request.getId().isEmpty() ? 0 : OnosIds.transactionIndex(start.state(), request.getId());
    Iterable<Transaction> present = only == 0 ? kept(start) : List.of(start.transaction(only));
    ListCursor<WatchTransactionsResponse> replay =
        ListCursor.of(
            request.getNoreplay() ? List.of() : present,
            transaction -> event(EventType.REPLAYED, OnosTransactions.of(start, transaction)));
    EventCursor events =
        new EventCursor(
            start.state().events().next(), Long.MAX_VALUE, state -> backend.access(call, state));
    return replay.then(
        state -> {
          for (Event event = events.next(state); event != null; event = events.next(state)) {
            if (event.hasTransaction()
                && (only == 0 || only == event.getTransaction().getIndex())) {
              return changed(backend.access(call, state), event.getTransaction());
            }
          }
          return null;
        });
  }

  private static WatchTransactionsResponse changed(
      AuthorizedState access, Event.TransactionChanged change) throws Refused {
    return event(
        change.getStatus() == TransactionStatus.PENDING ? EventType.CREATED : EventType.UPDATED,
        OnosTransactions.asOf(access, access.transaction(change.getIndex()), change.getStatus()));
  }

  private static WatchTransactionsResponse event(
      EventType type, io.lockstep.api.onos.v2.Transaction transaction) {
    return WatchTransactionsResponse.newBuilder()
        .setEvent(TransactionEvent.newBuilder().setType(type).setTransaction(transaction))
        .build();
  }

  private static Iterable<Transaction> kept(AuthorizedState access) {
    State state = access.state();
    return Iterables.filter(
        Iterables.mergeSorted(
            List.of(state.history().values(), state.open().values()),
            Comparator.comparingLong(Transaction::index)),
        access::sees);
  }
}
