package io.lockstep.controller.northbound.gnmi;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.Subscription;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.RelayFilter;
import io.lockstep.model.BadInput;

/**
 * Relays a subscription to a device for a caller with restricted grants. The grants are evaluated
 * again for each response, since the target's labels may change while the stream is open.
 */
final class FilteredRelay implements StreamObserver<SubscribeRequest> {
  private final Backend backend;
  private final CallContext call;
  private final String target;
  private final StreamObserver<SubscribeResponse> answers;
  private final StreamObserver<SubscribeRequest> device;

  FilteredRelay(
      Backend backend, CallContext call, Target target, StreamObserver<SubscribeResponse> answers) {
    this.backend = backend;
    this.call = call;
    this.target = target.name();
    this.answers = answers;
    this.device = backend.devices().subscribe(target, new Answers());
  }

  @Override
  public void onNext(SubscribeRequest request) {
    try {
      RelayFilter filter = filter();
      for (Subscription subscription : request.getSubscribe().getSubscriptionList()) {
        filter.requireReadable(request.getSubscribe().getPrefix(), subscription.getPath());
      }
      device.onNext(request);
    } catch (BadInput | Refused | AccessDenied e) {
      answers.onError(Replies.status(e).asException());
    }
  }

  @Override
  public void onError(Throwable cause) {
    device.onError(cause);
  }

  @Override
  public void onCompleted() {
    device.onCompleted();
  }

  private RelayFilter filter() throws Refused {
    AuthorizedState access = backend.access(call, backend.state());
    return new RelayFilter(access, access.target(target));
  }

  private final class Answers implements StreamObserver<SubscribeResponse> {
    @Override
    public void onNext(SubscribeResponse answer) {
      try {
        SubscribeResponse shown = filter().filter(answer);
        if (shown != null) {
          answers.onNext(shown);
        }
      } catch (Refused | AccessDenied e) {
        answers.onError(Replies.status(e).asException());
      }
    }

    @Override
    public void onError(Throwable cause) {
      answers.onError(cause);
    }

    @Override
    public void onCompleted() {
      answers.onCompleted();
    }
  }
}
