package io.lockstep.controller.security.authentication;

import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.controller.share.SharedLimit;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * The credentials that wait for a slow check. Their users are not known yet, so the clients'
 * addresses share the places and take turns. Thread-safe.
 */
final class CheckQueue {
  private final SharedLimit places = new SharedLimit(Authenticator.CHECKS_WAITING);
  private final FairExecutor checking;
  private final String what;

  /**
   * @param what names the credentials in the error message, such as "passwords"
   */
  CheckQueue(Executor checking, String what) {
    this.checking = new FairExecutor(checking);
    this.what = what;
  }

  /**
   * @param who for the log
   */
  <T> CompletableFuture<T> submit(InetAddress source, String who, Supplier<T> check) {
    String network = RequestCredentials.network(source);
    if (!places.take(network, 1)) {
      throw AccessDenied.throttled(
          who,
          "the limit of %d %s that wait to be checked is reached; try again"
              .formatted(Authenticator.CHECKS_WAITING, what));
    }
    return CompletableFuture.supplyAsync(check, checking.of(network))
        .whenComplete((verdict, failure) -> places.giveBack(network, 1));
  }
}
