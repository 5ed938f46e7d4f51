package io.lockstep.controller.northbound.service;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.LimitedParallel;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.write.TargetSpecCheck;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.GnmiStatuses;
import io.lockstep.model.schema.Schema;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.probe.DialectProbe;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Replaces the dialect {@code auto} in a request with the plain settings that a probe finds. */
final class AutoDialects {
  /**
   * @param error why the dialect could not be found; empty if it was
   */
  private record Resolved(TargetSpec spec, String error) {}

  private final Backend backend;

  AutoDialects(Backend backend) {
    this.backend = backend;
  }

  static boolean isAuto(TargetSpec spec) {
    return spec.getDialect().equals(Dialect.AUTO);
  }

  /**
   * Checks the targets, probes those that ask for it, and fails unless all succeed.
   *
   * @param adding whether a target that exists keeps its dialect, so that adding it again does
   *     nothing
   */
  CompletableFuture<List<Registration>> resolve(
      CallContext call, List<TargetSpec> specs, boolean adding) throws BadInput {
    List<Registration> checked =
        TargetSpecCheck.of(
            specs.stream()
                .map(spec -> isAuto(spec) ? spec.toBuilder().clearDialect().build() : spec)
                .toList());
    if (specs.stream().noneMatch(AutoDialects::isAuto)) {
      return CompletableFuture.completedFuture(checked);
    }
    return backend.withLatest(
        state -> {
          requireAllowed(backend.access(call, state), checked, adding);
          return LimitedParallel.map(
                  IntStream.range(0, specs.size()).boxed().toList(),
                  i ->
                      isAuto(specs.get(i))
                          ? resolve(state, checked.get(i).getSpec(), adding)
                          : settled(checked.get(i).getSpec()),
                  backend.workers())
              .thenApply(Replies.step(AutoDialects::allOrNone));
        });
  }

  /** A probe sends the target's password to its address, so the caller's rights come first. */
  private static void requireAllowed(
      AuthorizedState access, List<Registration> targets, boolean adding) throws Refused {
    for (Registration target : targets) {
      Command.Builder command = Command.newBuilder();
      if (adding) {
        command.getAddTargetsBuilder().addTargets(target);
      } else {
        access.target(target.getSpec().getName());
        command.setUpdateTarget(target);
      }
      CommandAuthorizer.check(access, command);
      Lookup.model(access.state(), target.getSpec().getModel());
    }
  }

  private CompletableFuture<Resolved> resolve(State state, TargetSpec spec, boolean adding) {
    Target known = state.targets().get(spec.getName());
    if (adding && known != null) {
      return settled(
          spec.toBuilder()
              .setDialect(known.spec().getDialect())
              .putAllDialectSettings(known.spec().getDialectSettingsMap())
              .putAllDialectSettings(spec.getDialectSettingsMap())
              .build());
    }
    Schema schema = backend.schemas().of(state.models().require(spec.getModel()));
    return backend
        .devices()
        .probe(spec, session -> DialectProbe.run(session, spec, schema))
        .handle(
            (found, failure) ->
                failure == null
                    ? new Resolved(
                        spec.toBuilder().putAllDialectSettings(found.settings()).build(), "")
                    : new Resolved(spec, spec.getName() + ": " + Replies.reason(failure)));
  }

  private static CompletableFuture<Resolved> settled(TargetSpec spec) {
    return CompletableFuture.completedFuture(new Resolved(spec, ""));
  }

  private static List<Registration> allOrNone(List<Resolved> all) throws BadInput, Refused {
    List<String> errors =
        all.stream().map(Resolved::error).filter(each -> !each.isEmpty()).toList();
    if (!errors.isEmpty()) {
      throw Refused.precondition(GnmiStatuses.bounded(String.join("\n", errors)));
    }
    return TargetSpecCheck.of(all.stream().map(Resolved::spec).toList());
  }
}
