package io.lockstep.cli.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A response stream that is reopened on another node when it breaks. Not thread-safe. */
public final class ResumableStream<A> implements AutoCloseable {
  /** A stream that lasted this long counts as healthy, even if it delivered nothing. */
  private static final Duration HEALTHY_AFTER = Duration.ofSeconds(20);

  private static final Duration FOR_EVER = Duration.ofDays(36_500);

  interface Opener<A> {
    BlockingClientCall<?, A> open(Channel channel, CallOptions options);
  }

  private final RetryingCall attempts;
  private final Opener<A> opener;
  private @Nullable BlockingClientCall<?, A> call;
  private long opened;

  ResumableStream(RetryingCall attempts, Opener<A> opener) {
    this.attempts = attempts;
    this.opener = opener;
  }

  /** Returns the next response, or null at the end of the stream. */
  public @Nullable A next() throws InterruptedException {
    try {
      return next(FOR_EVER);
    } catch (TimeoutException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Like {@link #next()}, with a timeout. The stream stays open after a timeout. */
  public @Nullable A next(Duration timeout) throws InterruptedException, TimeoutException {
    while (true) {
      if (call == null) {
        call = opener.open(attempts.next(), attempts.options());
        opened = System.nanoTime();
      }
      try {
        A answer = call.read(timeout.toMillis(), TimeUnit.MILLISECONDS);
        attempts.resetFailures();
        return answer;
      } catch (StatusException e) {
        call = null;
        if (System.nanoTime() - opened > HEALTHY_AFTER.toNanos()) {
          attempts.resetFailures();
        }
        attempts.failed(e.getStatus());
      }
    }
  }

  @Override
  public void close() {
    if (call != null) {
      call.cancel("the reader has left", null);
    }
  }
}
