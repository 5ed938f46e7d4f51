package io.lockstep.controller.core.command;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredConsumer;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.core.MastershipReconciler;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.retention.UserShare;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import java.util.ArrayList;
import java.util.List;

/** The commands that register models, targets and consumers of events. */
final class RegistryCommands {
  private final Models models;
  private final StateLimits limits;

  RegistryCommands(Models models, StateLimits limits) {
    this.models = models;
    this.limits = limits;
  }

  static List<LogRecord> addModel(State state, StoredModel model) throws Refused {
    String name = model.getSummary().getName();
    StoredModel known = state.models().get(name);
    if (known == null) {
      if (state.models().size() >= StateLimits.MODELS) {
        throw Refused.limit("the limit of " + StateLimits.MODELS + " models is reached");
      }
      return List.of(LogRecord.newBuilder().setModel(model).build());
    }
    if (!known.getSource().equals(model.getSource())) {
      throw Refused.modelExists(name);
    }
    return List.of();
  }

  List<LogRecord> addTargets(State state, List<Registration> targets) throws Refused {
    List<LogRecord> records = new ArrayList<>();
    for (Registration registration : targets) {
      String name = registration.getSpec().getName();
      Lookup.model(state, registration.getSpec().getModel());
      Target known = state.targets().get(name);
      if (known == null) {
        records.add(RecordFactory.target(name, change -> change.setRegistered(registration)));
      } else if (!known.spec().equals(registration.getSpec())) {
        throw new Refused(
            Result.Refusal.ALREADY_EXISTS,
            "target '" + name + "' exists with other settings; change it with 'target update'");
      }
    }
    if (state.targets().size() + records.size() > limits.targets()) {
      throw Refused.limit(
          "that would pass the limit of " + limits.targets() + " targets (--max-targets)");
    }
    return records;
  }

  List<LogRecord> updateTarget(State state, Registration registration) throws Refused {
    TargetSpec spec = registration.getSpec();
    Target target = Lookup.target(state, spec.getName());
    if (registration.equals(target.stored().getRegistration())) {
      return List.of();
    }
    if (!spec.getModel().equals(target.spec().getModel())) {
      ModelChanges.requireFit(models, state, target, Lookup.model(state, spec.getModel()));
    }
    return register(target, registration);
  }

  /** Gives a target new settings, and a new connection if they need one. */
  static List<LogRecord> register(Target target, Registration registration) {
    TargetSpec spec = registration.getSpec();
    List<LogRecord> records = new ArrayList<>();
    records.add(RecordFactory.target(spec.getName(), change -> change.setRegistered(registration)));
    if (!ConnectionSettings.same(spec, target.spec()) && !target.master().isEmpty()) {
      records.addAll(MastershipReconciler.reconnect(target));
    }
    return records;
  }

  static List<LogRecord> removeTarget(State state, String name) throws Refused {
    Target target = Lookup.target(state, name);
    List<LogRecord> records = new ArrayList<>();
    Failure failure =
        RecordFactory.failure(Failure.Cause.TARGET_REMOVED, name + ": the target was removed");
    for (long index : target.queue().keys()) {
      // The undo of a wave goes on without the target, so that its other devices stay restored.
      if (!state.require(index).isFailed() && !state.require(index).undoesWave()) {
        records.add(RecordFactory.failed(state.require(index), failure));
      }
    }
    for (long index : target.stored().getOwedTransactionsList()) {
      // Transactions that are still in the queue record this themselves as they abort.
      if (!target.queue().contains(index) && state.transaction(index) != null) {
        records.add(
            RecordFactory.proposal(
                index, name, step -> step.setLeftOver("the target was removed")));
      }
    }
    records.add(RecordFactory.target(name, change -> change.setRemoved(true)));
    return records;
  }

  List<LogRecord> acknowledge(State state, StoredConsumer consumer) throws Refused {
    if (Long.compareUnsigned(consumer.getAcknowledged(), state.events().next()) >= 0) {
      throw new Refused(
          Result.Refusal.OUT_OF_RANGE,
          "there is no such event yet; the latest is " + (state.events().next() - 1));
    }
    Long position = state.consumers().get(consumer.getName());
    if (position == null && !hasRoomFor(state, consumer.getName())) {
      throw Refused.limit("the limit of " + limits.consumers() + " consumers of events is reached");
    }
    return position != null && position >= consumer.getAcknowledged()
        ? List.of()
        : List.of(LogRecord.newBuilder().setConsumer(consumer).build());
  }

  /** A consumer's name begins with its user's and a slash, unless authentication is off. */
  private boolean hasRoomFor(State state, String consumer) {
    String user = consumer.substring(0, consumer.lastIndexOf('/') + 1);
    List<String> names = state.consumers().keys();
    return UserShare.admits(
        limits.consumers(),
        names.size(),
        1,
        () -> names.stream().filter(name -> name.startsWith(user)).count());
  }

  static List<LogRecord> removeConsumer(State state, String name) throws Refused {
    if (!state.consumers().contains(name)) {
      throw new Refused(Result.Refusal.NOT_FOUND, "there is no consumer '" + name + "'");
    }
    return List.of(LogRecord.newBuilder().setConsumerRemoved(name).build());
  }
}
