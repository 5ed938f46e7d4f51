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

/** Applies the records of one entry. It consults no model and weighs nothing. Not thread-safe. */
public final class Replay {
  private final Draft draft = new Draft();
  private final TransactionReplay transactions = new TransactionReplay(draft);

  public Replay(State before, long time) {
    draft.take(before);
    draft.version = before.version() + 1;
    draft.time = time;
  }

  /** The state with the records so far. */
  public State state() {
    return draft.state();
  }

  public void apply(LogRecord record) {
    switch (record.getKindCase()) {
      case SUBMITTED -> transactions.submitted(record.getSubmitted());
      case TRANSACTION -> transactions.moved(record.getTransaction());
      case PROPOSAL -> transactions.moved(record.getProposal());
      case CONFIRMATION -> transactions.confirmation(record.getConfirmation());
      case TARGET -> target(record.getTarget());
      case KEY -> draft.keys = draft.keys.with(record.getKey());
      case CLUSTER -> draft.cluster = record.getCluster();
      case MEMBER ->
          draft.members = draft.members.put(record.getMember().getId(), record.getMember());
      case MEMBER_REMOVED -> draft.members = draft.members.remove(record.getMemberRemoved());
      case MODEL ->
          draft.models =
              draft.models.put(record.getModel().getSummary().getName(), record.getModel());
      case MODEL_REMOVED -> draft.models = draft.models.remove(record.getModelRemoved());
      case CONSUMER ->
          draft.consumers =
              draft.consumers.put(
                  record.getConsumer().getName(), record.getConsumer().getAcknowledged());
      case CONSUMER_REMOVED ->
          draft.consumers = draft.consumers.remove(record.getConsumerRemoved());
      case PRUNED -> pruned(record.getPruned());
      case RESTORED -> draft.take(SnapshotLoader.load(record.getRestored()));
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
    Target target = draft.targets.require(change.getTarget());
    switch (change.getChangeCase()) {
      case REMOVED -> {
        draft.count(target.mastership(), -1);
        draft.termFloor = Math.max(draft.termFloor, target.term());
        draft.targets = draft.targets.remove(target.name());
      }
      case MASTERSHIP -> mastership(target, change.getMastership());
      case LINK -> link(target.with(stored -> stored.setLink(change.getLink())));
      case OWED ->
          draft.put(
              target
                  .owing(OperationReader.readPaths(change.getOwed().getPaths()))
                  .with(
                      stored ->
                          stored
                              .setOwedRevision(stored.getOwedRevision() + 1)
                              .addAllOwedTransactions(change.getOwed().getTransactionsList())));
      case OWED_SETTLED ->
          draft.put(
              target
                  .withOwed(SortedTree.empty())
                  .with(
                      stored ->
                          stored
                              .clearOwedTransactions()
                              .setRestoreRefusal(
                                  change.getOwedSettled().isEmpty()
                                      ? target.standingRefusal()
                                      : change.getOwedSettled())));
      case DIFFERENCES -> {
        Target noted = target.with(stored -> stored.setDifferences(change.getDifferences()));
        boolean restored = !target.standingRefusal().isEmpty() && noted.standingRefusal().isEmpty();
        draft.put(restored ? noted.with(StoredTarget.Builder::clearRestoreRefusal) : noted);
      }
      case DROPPED_OWED_PATHS ->
          draft.put(target.notOwing(OperationReader.readPaths(change.getDroppedOwedPaths())));
      case DEVICE_COMMIT ->
          draft.put(target.with(stored -> stored.setDeviceCommit(change.getDeviceCommit())));
      case DRIFTED -> {
        draft.put(
            target.with(stored -> stored.setDrifted(change.getDrifted()).setDriftTime(draft.time)));
        event(
            Event.newBuilder()
                .setDrift(
                    Event.DriftChanged.newBuilder()
                        .setTarget(target.name())
                        .setDrifted(change.getDrifted())));
      }
      case REFUSED_LOGIN ->
          draft.put(target.with(stored -> stored.setRefusedLogin(change.getRefusedLogin())));
      case FOUND -> found(target, change.getFound());
      case UNKNOWN ->
          draft.put(
              target.with(
                  stored ->
                      stored.clearUnknown().addAllUnknown(change.getUnknown().getPlacesList())));
      case RESPELLED -> respelled(target, change.getRespelled());
      case REGISTERED, CHANGE_NOT_SET -> throw unknownRecord();
    }
  }

  private void found(Target target, LogRecord.Found found) {
    long index = found.getIndex();
    draft.judge(target.name(), found.getRebasedMap());
    Config before =
        target.through(index - 1).apply(OperationReader.read(found.getOperations(), -index));
    Target noted = target.withFound(target.found().put(index, found.getOperations()));
    draft.put(
        draft
            .refold(noted, index, before)
            .with(stored -> stored.setRevision(stored.getRevision() + 1)));
  }

  private void respelled(Target target, LogRecord.Respelled respelled) {
    draft.judge(target.name(), respelled.getProposalsMap());
    draft.put(
        draft
            .refold(target, 0, OperationReader.readConfig(respelled.getSettledOperations()))
            .withOwed(SortedTree.empty())
            .owing(OperationReader.readPaths(respelled.getOwedPaths()))
            .with(stored -> stored.setRevision(stored.getRevision() + 1)));
  }

  private void register(Registration registration) {
    Target old = draft.targets.get(registration.getSpec().getName());
    if (old == null) {
      StoredTarget stored =
          StoredTarget.newBuilder()
              .setRegistration(registration)
              .setMastership(Mastership.newBuilder().setTerm(draft.termFloor))
              .setTermFloor(draft.termFloor)
              // Events outnumber revisions, so none of a removed target of this name comes again.
              .setRevision(draft.events.next())
              .setAddedAfter(draft.lastTransaction)
              .setModelAfter(draft.lastTransaction)
              .build();
      draft.put(Target.of(stored, Config.EMPTY));
      return;
    }
    boolean sameModel = old.spec().getModel().equals(registration.getSpec().getModel());
    draft.put(
        old.with(
            stored ->
                stored
                    .setRegistration(registration)
                    .setModelAfter(sameModel ? stored.getModelAfter() : draft.lastTransaction)));
  }

  private void mastership(Target target, Mastership next) {
    draft.count(target.mastership(), -1);
    draft.count(next, 1);
    draft.put(target.with(stored -> stored.setMastership(next)));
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
    draft.put(target);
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
    draft.keys = draft.keys.expire(pruned.getKeysUntil());
    for (long index : pruned.getTransactionsList()) {
      StoredTransaction gone = draft.forget(index).stored();
      StoredKey key = draft.keys.byKey().get(gone.getKey());
      if (key != null && key.getTransaction() == index) {
        draft.keys =
            draft.keys.with(
                key.toBuilder().setAnswer(gone.toBuilder().clearKey().clearComment()).build());
      }
    }
    for (long index : pruned.getTrimmedList()) {
      draft.put(draft.history.require(index).trimmed());
    }
    draft.events = draft.events.from(pruned.getFirstEvent());
  }

  private void event(Event.Builder event) {
    draft.events = draft.events.with(draft.time, event.build());
  }
}
