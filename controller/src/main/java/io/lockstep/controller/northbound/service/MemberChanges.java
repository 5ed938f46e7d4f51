package io.lockstep.controller.northbound.service;

import com.google.protobuf.Message;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.MemberChange;
import io.lockstep.api.log.Members;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.AddNodeRequest;
import io.lockstep.api.v1.RemoveNodeRequest;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.peer.Membership;
import io.lockstep.model.BadInput;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Handles requests to add and remove nodes. The log engine stores the members, so a request's
 * idempotency key is recorded separately from the change: once before it, and once after.
 */
record MemberChanges(Backend backend, Membership membership) {
  CompletableFuture<SortedMap<String, String>> add(CallContext call, AddNodeRequest request)
      throws BadInput {
    return once(
        call,
        request,
        MemberChange.newBuilder()
            .setId(NameRules.checked("node", request.getId()))
            .setLogAddress(address(request.getLogAddress()))
            .build());
  }

  CompletableFuture<SortedMap<String, String>> remove(CallContext call, RemoveNodeRequest request)
      throws BadInput {
    return once(
        call,
        request,
        MemberChange.newBuilder().setId(NameRules.checked("node", request.getId())).build());
  }

  private CompletableFuture<SortedMap<String, String>> once(
      CallContext call, Message request, MemberChange change) throws BadInput {
    Command.Idempotency begun = backend.writes().keyFor(call, request);
    Command.Idempotency done = begun.toBuilder().setKey(begun.getKey() + ".done").build();
    return backend
        .reads()
        .latest()
        .thenCompose(
            Replies.step(
                state -> {
                  SortedMap<String, String> members = backend.node().log().members();
                  if (Decider.earlierTry(state, done) != null) {
                    return CompletableFuture.completedFuture(members);
                  }
                  if (Decider.earlierTry(state, begun) == null) {
                    requireEffect(change, members);
                  }
                  return record(begun)
                      .thenCompose(recorded -> membership.change(change))
                      .thenCompose(after -> finish(done, after));
                }));
  }

  /** The change has succeeded, so a failure to record the key is ignored. */
  private CompletableFuture<SortedMap<String, String>> finish(
      Command.Idempotency done, Members after) {
    return record(done).handle((result, failure) -> new TreeMap<>(after.getLogAddressesMap()));
  }

  private CompletableFuture<Result> record(Command.Idempotency key) {
    return backend.leader().decide(Command.newBuilder().setTick(true).setIdempotency(key).build());
  }

  private static void requireEffect(MemberChange change, SortedMap<String, String> members)
      throws Refused {
    String id = change.getId();
    if (change.getLogAddress().isEmpty() && !members.containsKey(id)) {
      throw new Refused(
          Result.Refusal.NOT_FOUND,
          "there is no node '%s'; the nodes are %s"
              .formatted(id, String.join(", ", members.keySet())));
    }
    if (!change.getLogAddress().isEmpty() && members.containsKey(id)) {
      throw new Refused(
          Result.Refusal.ALREADY_EXISTS,
          "node %s is a member already; to replace its disk or move it, remove it first"
              .formatted(id));
    }
  }

  private static String address(String text) throws BadInput {
    if (text.matches("([\\w.-]{1,253}|\\[[0-9a-fA-F:.]{2,45}]):\\d{1,5}")) {
      int port = Integer.parseInt(text.substring(text.lastIndexOf(':') + 1));
      if (port > 0 && port < 1 << 16) {
        return text;
      }
    }
    throw new BadInput("the address of the node's log must be HOST:PORT");
  }
}
