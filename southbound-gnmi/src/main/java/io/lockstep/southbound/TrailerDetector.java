package io.lockstep.southbound;

import io.grpc.ClientStreamTracer;
import io.grpc.Metadata;

/**
 * Detects whether the device itself ended a call. A status that gRPC generates locally has no
 * trailers.
 */
final class TrailerDetector extends ClientStreamTracer.Factory {
  private volatile boolean arrived;

  boolean arrived() {
    return arrived;
  }

  @Override
  public ClientStreamTracer newClientStreamTracer(
      ClientStreamTracer.StreamInfo info, Metadata headers) {
    return new ClientStreamTracer() {
      @Override
      public void inboundTrailers(Metadata trailers) {
        arrived = true;
      }
    };
  }
}
