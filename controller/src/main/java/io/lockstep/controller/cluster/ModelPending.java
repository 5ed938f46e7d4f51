package io.lockstep.controller.cluster;

import java.util.concurrent.CompletableFuture;

/**
 * Thrown to abandon a decision that needs a model which is still loading. The command is retried
 * once the model has loaded.
 */
final class ModelPending extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient CompletableFuture<?> loading;

  ModelPending(CompletableFuture<?> loading) {
    super(null, null, false, false);
    this.loading = loading;
  }

  /** Runs the retry when loading ends. If loading failed, the retry reports the failure. */
  void whenLoaded(Runnable retry) {
    loading.whenComplete((model, failure) -> retry.run());
  }
}
