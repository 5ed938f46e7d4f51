package io.lockstep.controller.web;

import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.Caller;
import java.util.concurrent.CompletableFuture;

/** The handler of an HTTP path, with its access rule. Every route has a rule. */
record Route(AccessRule rule, Handler handler) {
  /** Called on the server's thread, so it must not block. */
  interface Handler {
    CompletableFuture<WebResponse> answer(Caller caller, WebRequest request);
  }
}
