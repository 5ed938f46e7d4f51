package io.lockstep.controller.onos;

import io.lockstep.api.log.StoredTarget;
import io.lockstep.api.onos.v2.Configuration;
import io.lockstep.api.onos.v2.ConfigurationStatus;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.TargetPermissions;

/** Converts targets' configurations to onos-config's messages. */
final class OnosConfigurations {
  private OnosConfigurations() {}

  static Configuration of(AuthorizedState access, Target target) {
    TargetPermissions permissions = access.permissions(target);
    Configuration.Builder view =
        outline(target).toBuilder()
            .putAllValues(FlatValues.of(permissions, target.committed().root()));
    view.getMetaBuilder()
        .setVersion(access.state().version())
        .setUpdated(access.state().timestamp(access.state().time()));
    view.getStatusBuilder()
        .getAppliedBuilder()
        .putAllValues(FlatValues.of(permissions, target.applied().root()));
    return view.build();
  }

  /**
   * A configuration without its values. It is cheap to build, and changes whenever the values do.
   */
  static Configuration outline(Target target) {
    StoredTarget stored = target.stored();
    Configuration.Builder view =
        Configuration.newBuilder()
            .setId(OnosIds.configuration(target))
            .setTargetId(target.name())
            .setIndex(target.committedIndex())
            .setTargetInfo(OnosIds.model(target.spec().getModel()));
    view.getMetaBuilder().setKey(view.getId()).setRevision(stored.getRevision() + 1);
    ConfigurationStatus.Builder status = view.getStatusBuilder().setState(state(target));
    status.getMastershipBuilder().setMaster(target.master()).setTerm(target.term());
    status.getProposedBuilder().setIndex(stored.getLatest());
    status.getCommittedBuilder().setIndex(target.committedIndex());
    status
        .getAppliedBuilder()
        .setIndex(stored.getAppliedIndex())
        .getMastershipBuilder()
        .setMaster(stored.getAppliedTerm() == target.term() ? target.master() : "")
        .setTerm(stored.getAppliedTerm());
    return view.build();
  }

  private static ConfigurationStatus.State state(Target target) {
    return switch (target.syncState(false)) {
      case SYNC_STATE_SYNCHRONIZED ->
          target.spec().getPersistent()
              ? ConfigurationStatus.State.PERSISTED
              : ConfigurationStatus.State.SYNCHRONIZED;
      case SYNC_STATE_SYNCHRONIZING, SYNC_STATE_REFUSED -> ConfigurationStatus.State.SYNCHRONIZING;
      default -> ConfigurationStatus.State.UNKNOWN;
    };
  }
}
