package io.lockstep.controller.web;

import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.Caller;
import java.util.concurrent.CompletableFuture;

/** What an address answers, and to whom. There is no route without a rule. */
record Route(AccessRule rule, Handler handler) {
  /** Called on the server's thread, so it must return at once. */
  interface Handler {
    CompletableFuture<WebResponse> answer(Caller caller, WebRequest request);
  }
}
