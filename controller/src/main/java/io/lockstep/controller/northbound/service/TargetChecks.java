package io.lockstep.controller.northbound.service;

import io.lockstep.api.log.Command;
import io.lockstep.api.v1.CheckTargetRequest;
import io.lockstep.api.v1.CheckTargetResponse;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.southbound.probe.TargetCheck;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a {@link TargetCheck} for a client, from the node that takes the call. */
final class TargetChecks {
  private static final Logger LOG = LoggerFactory.getLogger(TargetChecks.class);

  private final Backend backend;

  /** Two write checks at once could each take the other's value for the one to restore. */
  private final Set<String> beingWritten = ConcurrentHashMap.newKeySet();

  TargetChecks(Backend backend) {
    this.backend = backend;
  }

  CompletableFuture<CheckTargetResponse> run(CallContext call, CheckTargetRequest request) {
    return backend.withLatest(
        state -> {
          AuthorizedState access = backend.access(call, state);
          Target target = access.target(request.getName());
          CommandAuthorizer.requireWhole(access, target, "check");
          Schema schema = backend.schemas().of(state, target);
          if (request.getWritePath().isEmpty()) {
            return check(target, schema, null);
          }
          TargetCheck.Write write = write(access, target, schema, request);
          if (!beingWritten.add(target.name())) {
            throw Refused.precondition(target.name() + ": another write check is running on it");
          }
          LOG.info(
              "{} runs a write check on {}",
              call.user().isEmpty() ? "A client" : call.user(),
              target.name());
          return check(target, schema, write)
              .whenComplete((report, failure) -> beingWritten.remove(target.name()));
        });
  }

  /** The write leaves no transaction in the history, so it needs an admin of the target. */
  private TargetCheck.Write write(
      AuthorizedState access, Target target, Schema schema, CheckTargetRequest request)
      throws BadInput, Refused {
    CommandAuthorizer.check(
        access, Command.newBuilder().setUpdateTarget(target.stored().getRegistration()));
    TargetCheck.Mastership now = mastership(target);
    if (!now.idle() || now.term() == 0) {
      throw Refused.precondition(
          target.name()
              + ": a write check needs a target with a master and with no pending or unconfirmed change, in a cluster that is not paused");
    }
    return new TargetCheck.Write(
        PathResolver.write(schema, PathResolver.NO_PREFIX, TextPaths.parse(request.getWritePath())),
        request.hasWriteValue() ? request.getWriteValue() : null);
  }

  private CompletableFuture<CheckTargetResponse> check(
      Target target, Schema schema, TargetCheck.@Nullable Write write) {
    return backend
        .devices()
        .probe(
            target.spec(),
            session ->
                new TargetCheck(session, target.spec(), schema, () -> mastership(target))
                    .run(write));
  }

  /** As of now, since a term can end during a check. */
  private TargetCheck.Mastership mastership(Target checked) {
    State state = backend.state();
    Target target = Objects.requireNonNullElse(state.targets().get(checked.name()), checked);
    boolean unconfirmed =
        state.unconfirmed().keys().stream()
            .anyMatch(index -> state.require(index).proposals().contains(target.name()));
    return new TargetCheck.Mastership(
        state.cluster().getEpoch(),
        state.cluster().getPaused() ? 0 : target.term(),
        target.stored().getRevision(),
        target.isIdle() && target.window().isEmpty() && !unconfirmed);
  }
}
