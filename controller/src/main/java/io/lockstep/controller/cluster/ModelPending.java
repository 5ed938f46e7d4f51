package io.lockstep.controller.cluster;

import java.util.concurrent.CompletableFuture;

/** Unwinds a decision that needs a model which is still being loaded. It is tried again after. */
final class ModelPending extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient CompletableFuture<?> loading;

  ModelPending(CompletableFuture<?> loading) {
    super(null, null, false, false);
    this.loading = loading;
  }

  /** Also if the loading fails, which the next try then reports. */
  void whenLoaded(Runnable retry) {
    loading.whenComplete((model, failure) -> retry.run());
  }
}
