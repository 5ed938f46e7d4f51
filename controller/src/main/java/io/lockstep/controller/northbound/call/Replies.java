package io.lockstep.controller.northbound.call;

import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Result;
import io.lockstep.controller.cluster.NoLeader;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.model.BadInput;
import io.lockstep.model.Budget;
import io.lockstep.model.gnmi.GnmiStatuses;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a handler's result or exception into a gRPC response or status. */
public final class Replies {
  private static final Logger LOG = LoggerFactory.getLogger(Replies.class);

  public interface Handler<T> {
    CompletableFuture<T> handle() throws BadInput, Refused, StatusException;
  }

  public interface Step<A, B> {
    B apply(A input) throws BadInput, Refused, StatusException;
  }

  private Replies() {}

  /** Serves a unary call. The call's handler must call this before it returns. */
  public static <T> void unary(
      StreamObserver<T> out, Step<CallContext, CompletableFuture<T>> handler) {
    run(() -> handler.apply(CallContext.current()))
        .whenComplete(
            (answer, failure) -> {
              if (failure == null) {
                out.onNext(answer);
                out.onCompleted();
              } else {
                out.onError(status(failure).asException());
              }
            });
  }

  /** Adapts a step for use in a future, which then fails with the step's checked exception. */
  public static <A, B> Function<A, B> step(Step<A, B> step) {
    return input -> {
      try {
        return step.apply(input);
      } catch (BadInput | Refused | StatusException e) {
        throw new CompletionException(e);
      }
    };
  }

  public static <T> CompletableFuture<T> run(Handler<T> handler) {
    try {
      return handler.handle();
    } catch (BadInput | Refused | StatusException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  public static Status status(Throwable failure) {
    Throwable cause = unwrap(failure);
    if (cause instanceof BadInput bad) {
      return GnmiStatuses.of(bad);
    }
    if (cause instanceof Refused refused) {
      return status(
          Status.Code.valueOf(refused.result().getRefusal().name()), refused.result().getReason());
    }
    if (cause instanceof Budget.Spent spent) {
      return status(Status.Code.INVALID_ARGUMENT, spent.reason());
    }
    if (cause instanceof NoLeader) {
      return Status.UNAVAILABLE.withDescription(cause.getMessage());
    }
    if (cause instanceof StatusException || cause instanceof StatusRuntimeException) {
      return Status.fromThrowable(cause);
    }
    LOG.error("A call failed", cause);
    return status(Status.Code.INTERNAL, "a fault in Lockstep: " + cause);
  }

  public static Status status(Status.Code code, String description) {
    return code.toStatus().withDescription(GnmiStatuses.bounded(description));
  }

  /** A failure's message, as a client would see it. */
  public static String reason(Throwable failure) {
    Status status = status(failure);
    return Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
  }

  /** Whether a command failed only because the values that it was computed from have changed. */
  public static boolean isStale(Throwable failure) {
    return unwrap(failure) instanceof Refused refused
        && refused.result().getRefusal() == Result.Refusal.ABORTED;
  }

  public static boolean isLeaderless(Throwable failure) {
    return unwrap(failure) instanceof NoLeader;
  }

  private static Throwable unwrap(Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }
}
