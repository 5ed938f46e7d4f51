package io.lockstep.controller.northbound.write;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.southbound.Dialect;
import java.util.TreeSet;

/**
 * Checks that a command is within the cluster's format level. The node that builds the command does
 * this, because the leader may run an older release, which would ignore unknown fields.
 */
final class FormatCheck {
  private FormatCheck() {}

  /**
   * Refuses, by name, any feature that an older node would misread. Marks shares with the level.
   */
  static Command.Builder check(State state, Command.Builder command) throws Refused {
    if (command.hasSubmit()) {
      if (command.getSubmit().getApplyWithinMillis() != 0) {
        FormatLevel.require(state, FormatLevel.DEADLINES, "a deadline (apply-within)");
      }
      if (command.getSubmit().getAccepts()) {
        FormatLevel.require(state, FormatLevel.PRIOR_VALUES, "accepting drift without sending it");
      }
      if (command.getSubmit().getUnchecked()) {
        FormatLevel.require(state, FormatLevel.VENDOR_MODELS, "--unchecked");
      }
      if (state.format() < FormatLevel.INTENTS) {
        // Nothing is owned yet, so there is nothing to force.
        command.getSubmitBuilder().clearForce();
      }
      command
          .getSubmitBuilder()
          .getSharesBuilderList()
          .forEach(share -> share.setFormat(state.format()));
    }
    if (command.hasStartRollout() || command.hasControlRollout()) {
      FormatLevel.require(state, FormatLevel.ROLLOUTS, "a rollout");
    }
    if (command.hasStartRollout()) {
      Command.StartRollout.Builder start = command.getStartRolloutBuilder();
      start.setChange(check(state, Command.newBuilder().setSubmit(start.getChange())).getSubmit());
    }
    if (state.format() < FormatLevel.CLIENT_ARBITRATION) {
      // The older release ignores arbitration, and its clients must go on working in an upgrade.
      command.clearArbitration();
    }
    if (command.hasMigrate()) {
      FormatLevel.require(state, FormatLevel.VENDOR_MODELS, "--migrate");
      command.getMigrateBuilder().getShareBuilder().setFormat(state.format());
      check(state, command.getMigrate().getTarget().getSpec());
    }
    if (command.hasRemoveModel()) {
      FormatLevel.require(state, FormatLevel.VENDOR_MODELS, "removing a model");
    }
    if (command.hasAddModel() && state.format() < FormatLevel.VENDOR_MODELS) {
      withoutXPathMode(state, command.getAddModelBuilder());
    }
    for (Registration added : command.getAddTargets().getTargetsList()) {
      check(state, added.getSpec());
    }
    check(state, command.getUpdateTarget().getSpec());
    return command;
  }

  /** Older nodes read every model's XPath literally, so refuse a model that needs another mode. */
  private static void withoutXPathMode(State state, StoredModel.Builder model) throws Refused {
    if (model.getSource().getXpath() != XPathMode.XPATH_MODE_UNSPECIFIED) {
      FormatLevel.require(state, FormatLevel.VENDOR_MODELS, "a model's XPath mode (--xpath)");
    } else if (model.getSummary().getXpath() == XPathMode.XPATH_MODE_LOOSE
        && !state.models().contains(model.getSummary().getName())) {
      FormatLevel.require(state, FormatLevel.VENDOR_MODELS, "SR Linux's loose XPath (--xpath)");
    }
    model.getSummaryBuilder().clearXpath();
  }

  private static void check(State state, TargetSpec spec) throws Refused {
    for (String setting : new TreeSet<>(spec.getDialectSettingsMap().keySet())) {
      FormatLevel.require(
          state,
          Dialect.formatOf(setting, spec.getDialectSettingsOrThrow(setting)),
          spec.getName() + ": the dialect setting " + setting);
    }
  }
}
