package io.lockstep.controller.gate;

import com.google.protobuf.MessageLite;
import io.grpc.ForwardingServerCall;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.Status;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.Caller;
import java.util.function.Consumer;

/**
 * A call that the gate can end at any time and from any thread. To its handler that looks as if the
 * client had cancelled it.
 */
final class GuardedCall<Q, A> extends ForwardingServerCall.SimpleForwardingServerCall<Q, A> {
  private final CallReservation reservation;
  private final Caller caller;
  private final boolean streams;
  private final Consumer<GuardedCall<?, ?>> onEnd;
  private boolean closed;
  private volatile boolean stopped;

  GuardedCall(
      ServerCall<Q, A> call,
      CallReservation reservation,
      Caller caller,
      Consumer<GuardedCall<?, ?>> onEnd) {
    super(call);
    this.reservation = reservation;
    this.caller = caller;
    this.streams = call.getMethodDescriptor().getType() != MethodDescriptor.MethodType.UNARY;
    this.onEnd = onEnd;
  }

  ServerCall.Listener<Q> start(ServerCallHandler<Q, A> handler, Metadata headers) {
    reservation.onLimitExceeded(this::stop);
    return new GuardedListener(handler.startCall(this, headers));
  }

  void stopUnlessCurrent() {
    try {
      if (!stopped) {
        caller.requireCurrent();
      }
    } catch (AccessDenied denied) {
      stop(denied.getStatus());
    }
  }

  @Override
  public synchronized void sendHeaders(Metadata headers) {
    if (!closed) {
      super.sendHeaders(headers);
    }
  }

  @Override
  public synchronized void sendMessage(A message) {
    if (streams) {
      stopUnlessCurrent();
    } else if (message instanceof MessageLite answer) {
      Status refusal = reservation.holdAnswer(answer.getSerializedSize());
      if (refusal != null) {
        stop(refusal);
      }
    }
    if (!closed) {
      super.sendMessage(message);
    }
  }

  @Override
  public boolean isReady() {
    return !stopped && super.isReady();
  }

  /** Releases the capacity before the client is told, so that the client's next call can use it. */
  @Override
  public synchronized void close(Status status, Metadata trailers) {
    reservation.release();
    if (!closed) {
      closed = true;
      super.close(status, trailers);
    }
  }

  private synchronized void stop(Status status) {
    if (!closed) {
      stopped = true;
      close(status, new Metadata());
    }
  }

  private final class GuardedListener
      extends ForwardingServerCallListener.SimpleForwardingServerCallListener<Q> {
    GuardedListener(ServerCall.Listener<Q> handler) {
      super(handler);
    }

    @Override
    public void onMessage(Q message) {
      if (!stopped) {
        super.onMessage(message);
      }
    }

    @Override
    public void onHalfClose() {
      if (stopped || (!streams && !reservation.beginWork())) {
        return;
      }
      try {
        super.onHalfClose();
      } catch (RuntimeException | Error e) {
        reservation.release();
        throw e;
      }
    }

    @Override
    public void onCancel() {
      onEnd.accept(GuardedCall.this);
      super.onCancel();
    }

    @Override
    public void onComplete() {
      onEnd.accept(GuardedCall.this);
      if (stopped) {
        super.onCancel();
      } else {
        super.onComplete();
      }
    }
  }
}
