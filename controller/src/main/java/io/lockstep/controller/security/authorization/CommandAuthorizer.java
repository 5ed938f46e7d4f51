package io.lockstep.controller.security.authorization;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.intent.IntentEffect;
import io.lockstep.controller.core.intent.TargetModel;
import io.lockstep.controller.core.proposal.PathScope;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.RolloutPlan;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Authorizes a command before it goes to the leader. Every write of every API passes through here.
 * Any kind of command that is not handled explicitly needs a cluster admin.
 */
public final class CommandAuthorizer {
  private final AuthorizedState access;
  private final Caller caller;
  private final Map<String, Command.Rights> rights = new HashMap<>();

  private CommandAuthorizer(AuthorizedState access) {
    this.access = access;
    this.caller = access.caller();
  }

  /**
   * Throws unless the command is permitted. Returns it with the facts that the permission depended
   * on, which the leader checks again.
   */
  public static Command.Builder check(AuthorizedState access, Command.Builder command)
      throws Refused {
    Caller caller = access.caller();
    if (caller.meets(AccessRule.CLUSTER_ADMIN)
        || (caller.isUnrestricted()
            && command.hasSubmit()
            && !command.getSubmit().getUnchecked())) {
      return command;
    }
    Command.Builder checked = command.clone();
    CommandAuthorizer authorizer = new CommandAuthorizer(access);
    authorizer.check(checked);
    return checked.putAllRights(authorizer.rights);
  }

  /** Throws unless the caller may write the whole target. For actions on a device as a whole. */
  public static void requireWhole(AuthorizedState access, Target target, String verb) {
    if (!access.permissions(target).hasFullAccess()) {
      throw access
          .caller()
          .denied(verb + " " + target.name() + ", which needs the role writer on all of it");
    }
  }

  private void check(Command.Builder command) throws Refused {
    switch (command.getKindCase()) {
      case SUBMIT -> submit(command.getSubmitBuilder());
      case START_ROLLOUT -> submit(command.getStartRolloutBuilder().getChangeBuilder());
      case CONTROL_ROLLOUT -> control(command.getControlRollout());
      case CLAIM -> {}
      case CANCEL -> requireCouldHaveMade(command.getCancel());
      case SETTLE -> settle(command.getSettleBuilder());
      case ADD_TARGETS ->
          command.getAddTargets().getTargetsList().forEach(added -> register(added.getSpec()));
      case UPDATE_TARGET -> update(command.getUpdateTarget().getSpec());
      case MIGRATE -> update(command.getMigrate().getTarget().getSpec());
      case REMOVE_TARGET -> requireAdmin(judgeSettings(command.getRemoveTarget()));
      case ACKNOWLEDGE -> requireOwnConsumer(command.getAcknowledge().getName());
      case REMOVE_CONSUMER -> requireOwnConsumer(command.getRemoveConsumer());
      default -> throw caller.denied("do this, which needs " + AccessRule.CLUSTER_ADMIN.need());
    }
  }

  private void submit(Command.Submit.Builder submit) throws Refused {
    if (submit.getType() == TransactionType.ROLLBACK) {
      requireCouldHaveMade(submit.getRefersTo());
    }
    if (submit.getUnchecked()) {
      requireAdminOfAll(submit);
    }
    for (Command.Share.Builder share : submit.getSharesBuilderList()) {
      Target target = access.target(share.getTarget());
      TargetPermissions permissions = judge(target);
      if (permissions.hasFullAccess()) {
        continue;
      }
      Branch before = target.committed().root();
      List<Operation> operations =
          OperationReader.read(share.getOperations(), access.state().lastTransaction() + 1);
      require(permissions, target.name(), before, operations);
      require(permissions, target.name(), before, implied(submit, target, operations));
      if (access.state().format() < FormatLevel.WRITE_SCOPES && !share.hasRevision()) {
        // The leader may not check the scope, so tie the share to the values that were checked.
        share.setRevision(target.stored().getRevision());
      }
    }
  }

  /**
   * What operations change without naming it: the claims that they give up, the values that follow
   * from new claims, and the other cases of a choice.
   */
  private List<Operation> implied(
      Command.Submit.Builder submit, Target target, List<Operation> operations) {
    State state = access.state();
    Config before = target.committed();
    TargetModel model = TargetModel.of(access.schemas(), state, target);
    List<Operation> implied = before.ownership().valuesChangedBy(operations);
    if (submit.hasIntents()) {
      IntentEffect.of(
              model,
              submit.getIntents(),
              state.lastTransaction() + 1,
              before,
              operations,
              PathSet.EMPTY)
          .stream()
          .filter(Operation::reachesDevice)
          .forEach(implied::add);
    } else {
      access.schemas().expand(model.model(), before.root(), operations).stream()
          .filter(each -> each.node() == null)
          .forEach(implied::add);
    }
    return implied;
  }

  /** Notes what the permission for a target depends on, for the leader to check again. */
  private TargetPermissions judge(Target target) {
    TargetPermissions permissions = access.permissions(target);
    Command.Rights.Builder judged =
        Command.Rights.newBuilder().putAllLabels(target.spec().getLabelsMap());
    if (!permissions.hasFullAccess()) {
      judged.setWritablePaths(OperationWriter.writePaths(permissions.writable().paths()));
    }
    rights.put(target.name(), judged.build());
    return permissions;
  }

  /** For a command that manages a target, whose permission depends on all of its settings. */
  private TargetSpec judgeSettings(String name) throws Refused {
    TargetSpec spec = access.target(name).spec();
    rights.put(name, Command.Rights.newBuilder().setSpec(spec).build());
    return spec;
  }

  private void requireAdminOfAll(Command.Submit.Builder submit) throws Refused {
    List<String> names =
        submit.getType() == TransactionType.ROLLBACK
            ? access.transaction(submit.getRefersTo()).targets()
            : submit.getSharesList().stream().map(Command.Share::getTarget).toList();
    for (String name : names) {
      Target target = access.state().targets().get(name);
      if (!caller
          .grants()
          .hold(Role.ADMIN, name, target == null ? Map.of() : target.spec().getLabelsMap())) {
        throw caller.denied("use --unchecked, which needs the role admin on each target");
      }
    }
  }

  private void require(
      TargetPermissions permissions, String target, Branch before, List<Operation> operations) {
    if (permissions.writable().paths().isEmpty()) {
      throw caller.denied("change " + target);
    }
    for (Operation operation : operations) {
      Path forbidden = permissions.writable().firstOutside(operation, before);
      if (forbidden != null) {
        // Name the path only if it is visible: in a restore it comes from the state, not the
        // caller.
        throw caller.denied(
            "change %s on %s, only what lies in %s"
                .formatted(
                    permissions.canRead(forbidden) ? forbidden : "that",
                    target,
                    permissions.writable().paths().stream()
                        .limit(Limits.ERRORS)
                        .map(Path::toString)
                        .collect(Collectors.joining(", "))));
      }
    }
  }

  /** A caller may undo or confirm any user's transaction, if they could have made all of it. */
  private void requireCouldHaveMade(long index) throws Refused {
    Transaction transaction = access.transaction(index);
    for (String name : transaction.targets()) {
      Target target = access.state().targetOf(index, name);
      TargetPermissions permissions =
          target == null ? access.permissions(transaction, name) : judge(target);
      PathScope scope = permissions.writable();
      boolean permitted =
          permissions.hasFullAccess()
              || (!scope.paths().isEmpty()
                  && scope.couldHaveMade(TargetHistory.requireEdits(transaction), name));
      if (!permitted) {
        throw caller.denied(
            "undo or confirm transaction "
                + index
                + ", which needs the role writer on all that it changed");
      }
    }
  }

  /**
   * Replaces a commit id with the index that was checked, since the id may later name another
   * transaction.
   */
  private void settle(Command.Settle.Builder settle) throws Refused {
    if (caller.isUnrestricted()) {
      return;
    }
    if (!settle.getId().isEmpty()) {
      settle.setIndex(Lookup.unconfirmed(access.state(), settle.getId())).clearId();
    }
    requireCouldHaveMade(settle.getIndex());
  }

  /** A caller may pause, resume or abort any user's rollout, if they may write all its paths. */
  private void control(ControlRollout control) throws Refused {
    Rollout rollout = access.rollout(control.getId());
    for (RolloutPlan.Part part : rollout.plan().parts().values()) {
      String name = part.share().getTarget();
      Target target = access.target(rollout, name);
      boolean permitted =
          target == null
              ? caller.isUnrestricted() || caller.grants().hold(Role.WRITER, name, Map.of())
              : mayWrite(judge(target), OperationReader.readPaths(part.reservedPaths()));
      if (!permitted) {
        throw caller.denied(
            "control rollout %d, which needs the role writer on all that it changes"
                .formatted(rollout.id()));
      }
    }
    if (control.getAction() == ControlRollout.Action.RESUME
        && rollout.plan().template().getUnchecked()) {
      requireAdminOfAll(
          Command.Submit.newBuilder()
              .addAllShares(
                  rollout.plan().parts().values().stream().map(RolloutPlan.Part::share).toList()));
    }
  }

  private static boolean mayWrite(TargetPermissions permissions, List<Path> paths) {
    return !permissions.writable().paths().isEmpty()
        && paths.stream().allMatch(permissions::canWrite);
  }

  private void update(TargetSpec spec) throws Refused {
    requireAdmin(judgeSettings(spec.getName()));
    register(spec);
  }

  private void requireAdmin(TargetSpec spec) {
    if (!caller.grants().hold(Role.ADMIN, spec.getName(), spec.getLabelsMap())) {
      throw caller.denied("manage a target with the name and labels of " + spec.getName());
    }
  }

  /**
   * Only a cluster admin may choose a secret or its destination, because whoever chooses them can
   * have the secret sent to themselves.
   */
  private void register(TargetSpec spec) {
    requireAdmin(spec);
    DeviceSecurity security = spec.getSecurity();
    Target known = access.state().targets().get(spec.getName());
    boolean asBefore =
        known != null
            && known.spec().getAddress().equals(spec.getAddress())
            && known.spec().getSecurity().equals(security);
    if (!asBefore && !(security.getPassword() + security.getKey()).isEmpty()) {
      throw caller.denied(
          "choose the password or key of %s, or where and how it is sent, which needs %s"
              .formatted(spec.getName(), AccessRule.CLUSTER_ADMIN.need()));
    }
  }

  private void requireOwnConsumer(String stored) {
    if (!stored.startsWith(caller.name() + "/")) {
      throw caller.denied("use another user's consumer");
    }
  }
}
