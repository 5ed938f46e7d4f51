package io.lockstep.controller.security.authorization;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Authorizes a command before it goes to the leader. Every write of every API passes through here.
 * Any kind of command that is not handled explicitly needs a cluster admin.
 */
public final class CommandAuthorizer {
  private final AuthorizedState access;
  private final Caller caller;

  private CommandAuthorizer(AuthorizedState access) {
    this.access = access;
    this.caller = access.caller();
  }

  /**
   * Throws unless the command is permitted. Returns it pinned to the revision or transaction index
   * that the permission depended on.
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
    new CommandAuthorizer(access).check(checked);
    return checked;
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
      case CLAIM -> {}
      case CANCEL -> requireCouldHaveMade(command.getCancel());
      case SETTLE -> settle(command.getSettleBuilder());
      case ADD_TARGETS ->
          command.getAddTargets().getTargetsList().forEach(added -> register(added.getSpec()));
      case UPDATE_TARGET -> update(command.getUpdateTarget().getSpec());
      case MIGRATE -> update(command.getMigrate().getTarget().getSpec());
      case REMOVE_TARGET -> requireAdmin(access.target(command.getRemoveTarget()).spec());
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
      TargetPermissions permissions = access.permissions(target);
      if (permissions.hasFullAccess()) {
        continue;
      }
      Branch before = target.committed().root();
      List<Operation> operations = OperationReader.read(share.getOperations(), 0);
      WriteScopeCheck scope = new WriteScopeCheck(permissions, before);
      require(scope, permissions, target.name(), operations);
      if (scope.entersChoice()) {
        // Writing one case of a choice deletes the other cases. Which of them exist depends on the
        // committed values, so pin the share to this revision.
        StoredModel model = access.state().models().require(target.spec().getModel());
        List<Operation> implied = access.schemas().expand(model, before, operations);
        require(
            scope,
            permissions,
            target.name(),
            implied.stream().filter(each -> each.node() == null).toList());
        if (!share.hasRevision()) {
          share.setRevision(target.stored().getRevision());
        }
      }
    }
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
      WriteScopeCheck scope,
      TargetPermissions permissions,
      String target,
      List<Operation> operations) {
    if (permissions.writable().isEmpty()) {
      throw caller.denied("change " + target);
    }
    for (Operation operation : operations) {
      Path forbidden = scope.firstForbidden(operation);
      if (forbidden != null) {
        // Name the path only if it is visible: in a restore it comes from the state, not the
        // caller.
        throw caller.denied(
            "change %s on %s, only what lies in %s"
                .formatted(
                    permissions.canRead(forbidden) ? forbidden : "that",
                    target,
                    permissions.writable().stream()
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
      TargetPermissions permissions = access.permissions(transaction, name);
      WriteScopeCheck scope = new WriteScopeCheck(permissions, null);
      boolean permitted =
          permissions.hasFullAccess()
              || (!permissions.writable().isEmpty()
                  && Stream.concat(
                          TargetHistory.requireEdits(transaction).operations(name).stream(),
                          transaction.inverse(name).stream().filter(Operation::reachesDevice))
                      .allMatch(operation -> scope.firstForbidden(operation) == null));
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

  private void update(TargetSpec spec) throws Refused {
    requireAdmin(access.target(spec.getName()).spec());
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
