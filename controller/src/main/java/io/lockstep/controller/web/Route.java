package io.lockstep.controller.web;

import io.lockstep.controller.security.Caller;
import io.lockstep.controller.security.Rule;
import java.util.concurrent.CompletableFuture;

/** What an address answers, and to whom. There is no route without a rule. */
record Route(Rule rule, Handler handler) {
  /** Called on the server's thread, so it must return at once. */
  interface Handler {
    CompletableFuture<Response> answer(Caller caller, Request request);
  }
}
