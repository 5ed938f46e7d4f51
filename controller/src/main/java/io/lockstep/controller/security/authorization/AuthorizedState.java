package io.lockstep.controller.security.authorization;

import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.SyncState;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Glob;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A state, filtered by what one caller may see. Every response about targets and transactions is
 * built from this class. It costs nothing for a caller with unlimited grants. Immutable.
 */
public final class AuthorizedState {
  private final Caller caller;
  private final GrantSet grants;
  private final State state;
  private final Schemas schemas;

  public AuthorizedState(Caller caller, State whole, Schemas schemas) {
    this.caller = caller;
    this.grants = caller.grants();
    this.state = seesEveryTarget() ? whole : whole.withTargets(grants.visible(whole.targets()));
    this.schemas = schemas;
  }

  public Caller caller() {
    return caller;
  }

  /**
   * The state with only the targets that the caller may see. Their values are not filtered: use
   * {@link TargetPermissions} for that.
   */
  public State state() {
    return state;
  }

  public boolean seesEveryTarget() {
    return caller.meets(AccessRule.FLEET_READER);
  }

  /** A removed target has no labels, so only grants by name still match it. */
  public boolean sees(String target) {
    return seesEveryTarget()
        || state.targets().contains(target)
        || grants.hold(Role.READER, target, Map.of());
  }

  /**
   * Throws unless the caller sees the target. The error does not reveal whether the target exists.
   */
  public void require(String target) {
    if (!sees(target)) {
      throw caller.denied("use the target " + ErrorText.quote(target));
    }
  }

  /**
   * Calls {@link #require} for each plain name. Globs need no check: they match only visible
   * targets.
   */
  public void requireNamed(Collection<String> targets) {
    if (!seesEveryTarget()) {
      targets.stream().filter(name -> !name.isEmpty() && !Glob.isGlob(name)).forEach(this::require);
    }
  }

  public Target target(String name) throws Refused {
    require(name);
    return Lookup.target(state, name);
  }

  /** Whether the caller sees any of the transaction's targets. */
  public boolean sees(Transaction transaction) {
    return seesEveryTarget()
        || transaction.targets().stream().anyMatch(name -> sees(transaction, name));
  }

  /** A grant on a new target does not cover the history of a removed target with the same name. */
  public boolean sees(Transaction transaction, String target) {
    return seesEveryTarget()
        || state.targetOf(transaction.index(), target) != null
        || grants.hold(Role.READER, target, Map.of());
  }

  public Transaction transaction(long index) throws Refused {
    Transaction transaction = Lookup.transaction(state, index);
    if (!sees(transaction)) {
      throw caller.denied("use transaction " + index);
    }
    return transaction;
  }

  /** The transaction's targets that the caller sees. */
  public List<String> targets(Transaction transaction) {
    return seesEveryTarget()
        ? transaction.targets()
        : transaction.targets().stream().filter(name -> sees(transaction, name)).toList();
  }

  /** Whether the caller sees any of the targets that the rollout changes. */
  public boolean sees(Rollout rollout) {
    return seesEveryTarget()
        || rollout.plan().targets().stream().anyMatch(name -> sees(rollout, name));
  }

  public boolean sees(Rollout rollout, String target) {
    return seesEveryTarget()
        || target(rollout, target) != null
        || grants.hold(Role.READER, target, Map.of());
  }

  /** A rollout's target, or null if the caller does not see it or it has since been removed. */
  @Nullable Target target(Rollout rollout, String name) {
    return state.targetOf(rollout.plan().stored().getStartedAfter() + 1, name);
  }

  public Rollout rollout(long id) throws Refused {
    Rollout rollout = Lookup.rollout(state, id);
    if (!sees(rollout)) {
      throw caller.denied("use rollout " + id);
    }
    return rollout;
  }

  public TargetPermissions permissions(Target target) {
    return caller.isUnrestricted()
        ? TargetPermissions.FULL
        : permissions(target.name(), target.spec().getLabelsMap(), schemas.of(state, target));
  }

  /** For what a transaction did to a target, which may since have been removed. */
  public TargetPermissions permissions(Transaction transaction, String name) {
    Target target = state.targetOf(transaction.index(), name);
    return target == null ? permissions(name, Map.of(), null) : permissions(target);
  }

  /**
   * Formats the paths that a transaction changed on a target, with module prefixes where ambiguous.
   */
  public Function<Path, String> pathTexts(Transaction transaction, String name) {
    Target target = state.targetOf(transaction.index(), name);
    if (target == null) {
      return Path::toString;
    }
    Schema schema = schemas.of(state, target);
    return path -> TextPaths.format(schema, path);
  }

  /** The committed values that the caller may see. */
  public VisibleTree snapshot(Target target) {
    TargetPermissions permissions = permissions(target);
    return new VisibleTree(
        schemas.of(state, target),
        permissions.tree(target.committed().root()),
        permissions::canReadUnmasked);
  }

  /**
   * Whether the event's visibility is known. It is unknown if it depends on the targets of a pruned
   * transaction or rollout.
   */
  public boolean isVisibilityKnown(Event event) {
    if (event.hasRollout()) {
      return seesEveryTarget() || state.rollouts().get(event.getRollout().getId()) != null;
    }
    return !event.hasTransaction()
        || seesEveryTarget()
        || state.transaction(event.getTransaction().getIndex()) != null;
  }

  /** The event, redacted if necessary, or null if the caller may not see it. */
  public @Nullable Event event(Event event) {
    if (caller.isUnrestricted()) {
      return event;
    }
    boolean seen =
        switch (event.getKindCase()) {
          case TRANSACTION -> {
            Transaction transaction = state.transaction(event.getTransaction().getIndex());
            yield transaction == null ? seesEveryTarget() : sees(transaction);
          }
          case MASTERSHIP -> sees(event.getMastership().getTarget());
          case SYNC -> sees(event.getSync().getTarget());
          case INTENT -> sees(event.getIntent().getTarget());
          case DRIFT -> sees(event.getDrift().getTarget());
          case ROLLOUT -> {
            Rollout rollout = state.rollouts().get(event.getRollout().getId());
            yield rollout == null ? seesEveryTarget() : sees(rollout);
          }
          case KIND_NOT_SET -> false;
        };
    if (seen && event.getSync().getState() == SyncState.SYNC_STATE_REFUSED) {
      // The reason may quote any value that the target held at the time, so only a caller with full
      // access may read it.
      Target target = state.targets().get(event.getSync().getTarget());
      if (target == null || !permissions(target).hasFullAccess()) {
        return event.toBuilder()
            .setSync(event.getSync().toBuilder().setReason(ErrorRedactor.WITHHELD))
            .build();
      }
    }
    return seen ? event : null;
  }

  Schemas schemas() {
    return schemas;
  }

  private TargetPermissions permissions(
      String name, Map<String, String> labels, @Nullable Schema schema) {
    return new TargetPermissions(
        schema,
        grants.paths(Role.READER, name, labels, schema),
        grants.paths(Role.WRITER, name, labels, schema));
  }
}
