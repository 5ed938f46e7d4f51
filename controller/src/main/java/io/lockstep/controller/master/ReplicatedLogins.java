package io.lockstep.controller.master;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.RefusedLogin;
import io.lockstep.api.log.Report;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.southbound.RefusedLogins;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Shares refused logins through the log, so that a new master or a restarted node does not try the
 * password again. Thread-safe.
 */
public final class ReplicatedLogins implements RefusedLogins {
  private final LocalNode node;
  private final LeaderLink leader;

  /** The targets whose report is in flight. */
  private final Set<String> reporting = ConcurrentHashMap.newKeySet();

  public ReplicatedLogins(LocalNode node, LeaderLink leader) {
    this.node = node;
    this.leader = leader;
  }

  @Override
  public Optional<PasswordBlock> latest(String name) {
    Target target = node.replica().state().targets().get(name);
    if (target == null || !target.stored().hasRefusedLogin()) {
      return Optional.empty();
    }
    RefusedLogin logged = target.stored().getRefusedLogin();
    return Optional.of(
        new PasswordBlock(
            logged.getSettings(),
            logged.getPasswordFingerprint(),
            Instant.ofEpochMilli(logged.getUntil()),
            logged.getReason()));
  }

  @Override
  public Instant timeOfDay(Instant time) {
    return Instant.ofEpochMilli(node.replica().state().timeOfDay(time.toEpochMilli()));
  }

  @Override
  public void share(String name, PasswordBlock refusal) {
    State state = node.replica().state();
    if (state.format() < FormatLevel.REFUSED_LOGINS || !reporting.add(name)) {
      return;
    }
    Report.Builder report =
        Report.newBuilder().setTarget(name).setNode(node.id()).setTask(Report.Task.BLOCK_LOGIN);
    report
        .getRefusedLoginBuilder()
        .setSettings(refusal.settings())
        .setPasswordFingerprint(refusal.password())
        .setUntil(refusal.until().toEpochMilli())
        .setReason(refusal.reason());
    leader
        .decide(Command.newBuilder().setReport(report).build())
        .thenCompose(result -> node.replica().reached(result.getVersion()))
        .whenComplete((shown, failure) -> reporting.remove(name));
  }
}
