package io.lockstep.controller.northbound.service;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredConsumer;
import io.lockstep.api.v1.AcknowledgeRequest;
import io.lockstep.api.v1.AcknowledgeResponse;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.EventServiceGrpc;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.RemoveConsumerRequest;
import io.lockstep.api.v1.RemoveConsumerResponse;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.function.Function;

/** The event service. */
public final class EventApi extends EventServiceGrpc.EventServiceImplBase {
  private final Backend backend;

  public EventApi(Backend backend) {
    this.backend = backend;
  }

  @Override
  public void readEvents(ReadEventsRequest request, StreamObserver<Event> out) {
    backend.streams().serve(out, call -> backend.read(call, state -> cursor(call, state, request)));
  }

  /**
   * Ignores the client's idempotency key. Acknowledging twice is harmless, and readers could
   * otherwise exhaust the cluster's limit on keys.
   */
  @Override
  public void acknowledge(AcknowledgeRequest request, StreamObserver<AcknowledgeResponse> out) {
    Replies.unary(
        out,
        call -> {
          StoredConsumer.Builder consumer =
              StoredConsumer.newBuilder()
                  .setName(consumer(call, request.getConsumer()))
                  .setAcknowledged(request.getSequence());
          return backend
              .writes()
              .command(
                  call.withoutMetadata(), request, Command.newBuilder().setAcknowledge(consumer))
              .thenApply(state -> AcknowledgeResponse.getDefaultInstance());
        });
  }

  @Override
  public void removeConsumer(
      RemoveConsumerRequest request, StreamObserver<RemoveConsumerResponse> out) {
    Replies.unary(
        out,
        call ->
            backend
                .writes()
                .command(
                    call.withoutMetadata(),
                    request,
                    Command.newBuilder().setRemoveConsumer(consumer(call, request.getConsumer())))
                .thenApply(state -> RemoveConsumerResponse.getDefaultInstance()));
  }

  /**
   * Scopes a consumer's name by user, so that no user can make another's consumer skip events.
   * Cluster admins can name any consumer as USER/NAME.
   */
  private static String consumer(CallContext call, String name) throws BadInput {
    int slash = name.lastIndexOf('/');
    if (slash > 0
        && name.length() <= 2 * NameRules.MAX_LENGTH
        && !call.user().isEmpty()
        && call.caller().meets(AccessRule.CLUSTER_ADMIN)) {
      NameRules.checked("consumer", name.substring(slash + 1));
      return name;
    }
    return (call.user().isEmpty() ? "" : call.user() + "/") + NameRules.checked("consumer", name);
  }

  private EventCursor cursor(CallContext call, State state, ReadEventsRequest request)
      throws BadInput, Refused {
    long first = first(call, state, request);
    long end = request.getFollow() ? Long.MAX_VALUE : state.events().next();
    Function<State, AuthorizedState> access = now -> backend.access(call, now);
    return first == 0
        ? EventCursor.oldest(state, end, access)
        : new EventCursor(first, end, access);
  }

  /** The first sequence number to send, or 0 if the client has no position yet. */
  private static long first(CallContext call, State state, ReadEventsRequest request)
      throws BadInput, Refused {
    if (request.hasConsumer()) {
      Long acknowledged = state.consumers().get(consumer(call, request.getConsumer()));
      return acknowledged == null ? 0 : acknowledged + 1;
    }
    if (Long.compareUnsigned(request.getFrom(), state.events().next()) > 0) {
      throw new Refused(
          Result.Refusal.OUT_OF_RANGE,
          "there is no such event yet; the latest is " + (state.events().next() - 1));
    }
    return request.getFrom();
  }
}
