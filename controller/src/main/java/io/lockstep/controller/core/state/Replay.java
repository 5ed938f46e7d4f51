package io.lockstep.controller.core.state;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Mastership;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.StoredKey;
import io.lockstep.api.log.StoredTarget;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Event;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.tree.SortedTree;

/**
 * Applies the records of one log entry to the state. It consults no model and makes no decision.
 * Not thread-safe.
 */
public final class Replay {
  private final StateBuilder builder = new StateBuilder();
  private final TransactionReplay transactions = new TransactionReplay(builder);

  public Replay(State before, long time) {
    builder.copyFrom(before);
    builder.version = before.version() + 1;
    builder.time = time;
  }

  /** The state after the records applied so far. */
  public State state() {
    return builder.state();
  }

  /** Goes back to an earlier result of {@link #state}. */
  public void reset(State earlier) {
    builder.copyFrom(earlier);
  }

  public void apply(LogRecord record) {
    switch (record.getKindCase()) {
      case SUBMITTED -> transactions.submitted(record.getSubmitted());
      case TRANSACTION -> transactions.moved(record.getTransaction());
      case PROPOSAL -> transactions.moved(record.getProposal());
      case CONFIRMATION -> transactions.confirmation(record.getConfirmation());
      case TARGET -> target(record.getTarget());
      case ROLLOUT -> new RolloutReplay(builder).apply(record.getRollout());
      case KEY -> builder.keys = builder.keys.with(record.getKey());
      case CLUSTER -> builder.cluster = record.getCluster();
      case MEMBER ->
          builder.members = builder.members.put(record.getMember().getId(), record.getMember());
      case MEMBER_REMOVED -> builder.members = builder.members.remove(record.getMemberRemoved());
      case MODEL ->
          builder.models =
              builder.models.put(record.getModel().getSummary().getName(), record.getModel());
      case MODEL_REMOVED -> builder.models = builder.models.remove(record.getModelRemoved());
      case CONSUMER ->
          builder.consumers =
              builder.consumers.put(
                  record.getConsumer().getName(), record.getConsumer().getAcknowledged());
      case CONSUMER_REMOVED ->
          builder.consumers = builder.consumers.remove(record.getConsumerRemoved());
      case PRUNED -> pruned(record.getPruned());
      case RESTORED -> builder.copyFrom(SnapshotLoader.load(record.getRestored()));
      case CLOCK_SET -> builder.time = record.getClockSet();
      case KIND_NOT_SET -> throw unknownRecord();
    }
  }

  static IllegalStateException unknownRecord() {
    return new IllegalStateException(
        "the log has a record that only a newer release of Lockstep knows");
  }

  private void target(LogRecord.TargetChanged change) {
    if (change.hasRegistered()) {
      register(change.getRegistered());
      return;
    }
    Target target = builder.targets.require(change.getTarget());
    switch (change.getChangeCase()) {
      case REMOVED -> {
        builder.addLoad(target.mastership(), -1);
        builder.termFloor = Math.max(builder.termFloor, target.term());
        builder.remove(target);
        builder.announce(target, target.asAdded(), 0);
      }
      case MASTERSHIP -> mastership(target, change.getMastership());
      case LINK -> link(target.with(stored -> stored.setLink(change.getLink())));
      case OWED ->
          builder.put(
              target
                  .owing(OperationReader.readPaths(change.getOwed().getPaths()))
                  .with(
                      stored ->
                          stored
                              .setOwedRevision(stored.getOwedRevision() + 1)
                              .addAllOwedTransactions(change.getOwed().getTransactionsList())));
      case OWED_SETTLED ->
          builder.put(
              target
                  .withOwed(SortedTree.empty())
                  .with(
                      stored ->
                          stored
                              .clearOwedTransactions()
                              .setRestoreRefusal(
                                  change.getOwedSettled().isEmpty()
                                      ? target.activeRestoreRefusal()
                                      : change.getOwedSettled())));
      case DIFFERENCES -> {
        Target noted = target.with(stored -> stored.setDifferences(change.getDifferences()));
        boolean restored =
            !target.activeRestoreRefusal().isEmpty() && noted.activeRestoreRefusal().isEmpty();
        builder.put(restored ? noted.with(StoredTarget.Builder::clearRestoreRefusal) : noted);
      }
      case DROPPED_OWED_PATHS ->
          builder.put(target.notOwing(OperationReader.readPaths(change.getDroppedOwedPaths())));
      case DEVICE_COMMIT ->
          builder.put(target.with(stored -> stored.setDeviceCommit(change.getDeviceCommit())));
      case DRIFTED -> {
        builder.put(
            target.with(
                stored -> stored.setDrifted(change.getDrifted()).setDriftTime(builder.time)));
        event(
            Event.newBuilder()
                .setDrift(
                    Event.DriftChanged.newBuilder()
                        .setTarget(target.name())
                        .setDrifted(change.getDrifted())));
      }
      case REFUSED_LOGIN ->
          builder.put(target.with(stored -> stored.setRefusedLogin(change.getRefusedLogin())));
      case FOUND -> found(target, change.getFound());
      case UNKNOWN ->
          builder.put(
              target.with(
                  stored ->
                      stored.clearUnknown().addAllUnknown(change.getUnknown().getPlacesList())));
      case RESPELLED -> respelled(target, change.getRespelled());
      case REGISTERED, CHANGE_NOT_SET -> throw unknownRecord();
    }
  }

  private void found(Target target, LogRecord.Found found) {
    long index = found.getIndex();
    builder.setVerdicts(target.name(), found.getRebasedMap());
    Config before =
        target.through(index - 1).apply(OperationReader.read(found.getOperations(), -index));
    Target noted = target.withFound(target.found().put(index, found.getOperations()));
    builder.put(
        builder
            .announce(target, builder.recomputeWindow(noted, index, before), index)
            .with(stored -> stored.setRevision(stored.getRevision() + 1)));
  }

  private void respelled(Target target, LogRecord.Respelled respelled) {
    builder.setVerdicts(target.name(), respelled.getProposalsMap());
    builder.put(
        builder
            .recomputeWindow(
                target, 0, OperationReader.readConfig(respelled.getSettledOperations()))
            .withOwed(SortedTree.empty())
            .owing(OperationReader.readPaths(respelled.getOwedPaths()))
            .with(stored -> stored.setRevision(stored.getRevision() + 1)));
  }

  private void register(Registration registration) {
    Target old = builder.targets.get(registration.getSpec().getName());
    if (old == null) {
      StoredTarget stored =
          StoredTarget.newBuilder()
              .setRegistration(registration)
              .setMastership(Mastership.newBuilder().setTerm(builder.termFloor))
              .setTermFloor(builder.termFloor)
              // Start at the event count, which exceeds every revision so far, so that the
              // revisions of a removed target with the same name are never reused.
              .setRevision(builder.events.next())
              .setAddedAfter(builder.lastTransaction)
              .setModelAfter(builder.lastTransaction)
              .build();
      builder.put(Target.of(stored, Config.EMPTY));
      return;
    }
    boolean sameModel = old.spec().getModel().equals(registration.getSpec().getModel());
    builder.put(
        old.with(
            stored ->
                stored
                    .setRegistration(registration)
                    .setModelAfter(sameModel ? stored.getModelAfter() : builder.lastTransaction)));
  }

  private void mastership(Target target, Mastership next) {
    builder.addLoad(target.mastership(), -1);
    builder.addLoad(next, 1);
    builder.put(target.with(stored -> stored.setMastership(next)));
    if (next.getTerm() != target.term() || !next.getMaster().equals(target.master())) {
      event(
          Event.newBuilder()
              .setMastership(
                  Event.MastershipChanged.newBuilder()
                      .setTarget(target.name())
                      .setMaster(next.getMaster())
                      .setTerm(next.getTerm())));
    }
  }

  private void link(Target target) {
    builder.put(target);
    Link link = target.link();
    event(
        Event.newBuilder()
            .setSync(
                Event.SyncChanged.newBuilder()
                    .setTarget(target.name())
                    .setState(target.syncState(false))
                    .setReason(
                        link.getSilence().isEmpty() ? link.getRefusal() : link.getSilence())));
  }

  private void pruned(LogRecord.Pruned pruned) {
    builder.keys = builder.keys.expire(pruned.getKeysUntil());
    for (long index : pruned.getTransactionsList()) {
      StoredTransaction gone = builder.removeFromHistory(index).stored();
      StoredKey key = builder.keys.byKey().get(gone.getKey());
      if (key != null && key.getTransaction() == index) {
        builder.keys =
            builder.keys.with(
                key.toBuilder().setAnswer(gone.toBuilder().clearKey().clearComment()).build());
      }
    }
    for (long index : pruned.getTrimmedList()) {
      builder.put(builder.history.require(index).trimmed());
    }
    builder.events = builder.events.from(pruned.getFirstEvent());
  }

  private void event(Event.Builder event) {
    builder.events = builder.events.with(builder.timeOfDay(), event.build());
  }
}
