package io.lockstep.controller.log.ratis;

import java.io.IOException;
import org.apache.ratis.thirdparty.com.google.protobuf.Message;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.Status;

/** Runs on each request from another node's Ratis, before this node's Ratis gets it. */
interface RequestCheck extends ServerInterceptor {
  /** Throws to fail the call. */
  void check(Message request) throws IOException;

  @Override
  default <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(
        next.startCall(call, headers)) {
      private boolean failed;

      @Override
      public void onMessage(Q request) {
        if (failed) {
          return;
        }
        try {
          if (request instanceof Message message) {
            check(message);
          }
        } catch (IOException | IllegalStateException refusedOrClosed) {
          failed = true;
          call.close(
              Status.FAILED_PRECONDITION.withDescription(refusedOrClosed.getMessage()),
              new Metadata());
          return;
        }
        super.onMessage(request);
      }

      @Override
      public void onHalfClose() {
        if (!failed) {
          super.onHalfClose();
        }
      }
    };
  }
}
