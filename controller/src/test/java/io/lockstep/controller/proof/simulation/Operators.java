package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.ClientMaster;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration.Merge;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Clients that write: each request goes to any node, and again with its key until one answers. */
final class Operators {
  private static final List<String> NAMES = List.of("a", "b", "c");

  /** A grant that covers most edits, but not the creation of a port or of a statement. */
  private static final String[] LIMITED_GRANT = {
    "/system",
    "/vlans",
    "/ports/port/mtu",
    "/ports/port/description",
    "/ports/port/access",
    "/routing/policy/statement/accept"
  };

  private final Cluster cluster;
  private final Scheduler scheduler;
  private final RandomEdits edits;
  private final Map<String, FakeDevice> devices = new TreeMap<>();
  private final Set<FakeDevice> neverImported = new HashSet<>();
  private final List<Runnable> habits = new ArrayList<>();
  private final int serializableOneIn;
  private final int deadlineOneIn;
  private final int limitedOneIn;
  private final boolean asksConfirmation;
  private final ClientElections elections = new ClientElections();
  private boolean changesModels;
  private boolean usesIntents;
  private int requests;
  private int unanswered;

  Operators(Cluster cluster) {
    this.cluster = cluster;
    this.scheduler = cluster.scheduler;
    this.edits = new RandomEdits(scheduler);
    this.serializableOneIn = scheduler.anyOf(List.of(2, 8, 1000));
    this.deadlineOneIn = scheduler.anyOf(List.of(2, 10, 1000));
    this.limitedOneIn = scheduler.anyOf(List.of(3, 1000));
    this.asksConfirmation = scheduler.oneIn(3);
    habits.addAll(Collections.nCopies(12, this::change));
    habits.addAll(Collections.nCopies(scheduler.below(10), this::rollBack));
    habits.addAll(Collections.nCopies(scheduler.below(4), this::cancel));
    habits.addAll(Collections.nCopies(scheduler.below(3), this::restore));
    habits.addAll(Collections.nCopies(scheduler.below(2), this::repair));
    habits.addAll(
        Collections.nCopies(scheduler.anyOf(List.of(0, 1, 3, 8)), this::configureAtConsole));
    habits.addAll(Collections.nCopies(scheduler.below(2), this::importAgain));
    habits.addAll(Collections.nCopies(scheduler.oneIn(4) ? 1 : 0, this::accept));
    habits.addAll(Collections.nCopies(scheduler.oneIn(4) ? 1 : 0, this::saveAtConsole));
    habits.addAll(Collections.nCopies(scheduler.below(2), this::disturbRegistration));
    habits.addAll(Collections.nCopies(asksConfirmation ? 4 : 0, this::settle));
    NAMES.forEach(this::add);
  }

  /** Adds migrations, removals of models, unchecked changes and master arbitration. */
  void changeModelsToo() {
    changesModels = true;
    habits.addAll(Collections.nCopies(3, this::migrate));
  }

  void startRolloutsToo() {
    habits.addAll(Collections.nCopies(8, new RolloutOperators(cluster, edits, this::request)::act));
  }

  /** Adds intents, and forces half of the other changes. */
  void useIntentsToo() {
    usesIntents = true;
    habits.addAll(
        Collections.nCopies(
            scheduler.anyOf(List.of(8, 40)),
            () -> submit(IntentCommands.random(scheduler, edits, someTargets()))));
  }

  void act() {
    for (Target target : cluster.commitChecker.latest().targets().values()) {
      if (!target.wasImported()) {
        importFrom(target);
      }
    }
    scheduler.anyOf(habits).run();
  }

  boolean haveAllAnswers() {
    return unanswered == 0;
  }

  private void add(String name) {
    boolean arbitrates = scheduler.oneIn(2);
    cluster.merge =
        scheduler.anyOf(
            List.of(Merge.MERGE_DISJOINT, Merge.MERGE_DISJOINT, Merge.MERGE_ALL, Merge.MERGE_OFF));
    FakeDevice device =
        cluster.newDevice(name, scheduler.oneIn(2), arbitrates, arbitrates && !scheduler.oneIn(3));
    device.disliked.add(RandomEdits.POISON);
    device.view = DeviceView.any(scheduler);
    device.dropsReaders = !device.view.readable() && scheduler.oneIn(2);
    device.toDisliked =
        scheduler.oneIn(4)
            ? scheduler.anyOf(
                List.of(
                    FakeDevice.Reaction.BE_BUSY,
                    FakeDevice.Reaction.TIME_OUT,
                    FakeDevice.Reaction.DISCONNECT))
            : null;
    device.configure(RandomEdits.FACTORY);
    if (scheduler.oneIn(3) || !device.view.readable()) {
      neverImported.add(device);
    }
    scheduler.note(
        "%s: persistent %s, arbitrates %s, confirms %s, %s"
            .formatted(
                name,
                device.registration.getSpec().getPersistent(),
                arbitrates,
                device.registration.getConfirms(),
                device.view));
    request(Commands.add(List.of(device.registration)), result -> devices.put(name, device));
  }

  private List<Target> someTargets() {
    return cluster.commitChecker.latest().targets().values().stream()
        .filter(target -> !scheduler.oneIn(2))
        .toList();
  }

  private void change() {
    Command.Submit.Builder change = Commands.submit(TransactionType.CHANGE);
    List<Operation> common = edits.next();
    someTargets()
        .forEach(
            target ->
                change.addShares(
                    Commands.share(target.name(), scheduler.oneIn(2) ? common : edits.next())));
    if (asksConfirmation && scheduler.oneIn(5)) {
      change.getConfirmationBuilder().setWithinMillis(scheduler.millis(300, 2500).toMillis());
    }
    if (scheduler.oneIn(3000)) {
      change.setComment("an entry of several frames ".repeat(50_000));
    }
    submit(change);
  }

  private long recent() {
    return Math.max(
        1,
        cluster.commitChecker.latest().lastTransaction() - scheduler.below(1 + scheduler.below(8)));
  }

  /** Usually picks the latest change in force, since a rollback of nearly any other is refused. */
  private void rollBack() {
    long standing =
        cluster.commitChecker.transactions().values().stream()
            .filter(one -> one.isChange() && !one.isFailed() && one.stored().getRolledBackBy() == 0)
            .mapToLong(Transaction::index)
            .max()
            .orElse(1);
    submit(
        Commands.rollback(scheduler.oneIn(2) ? standing : recent())
            .setSelective(!scheduler.oneIn(3)));
  }

  private void cancel() {
    List<Long> open = cluster.commitChecker.latest().open().keys();
    request(Command.newBuilder().setCancel(open.isEmpty() ? recent() : scheduler.anyOf(open)));
  }

  private void settle() {
    for (long index : cluster.commitChecker.latest().unconfirmed().keys()) {
      request(
          scheduler.oneIn(3)
              ? Commands.renew(index, scheduler.millis(300, 2500))
              : Commands.settle(
                  index,
                  scheduler.oneIn(3)
                      ? Command.Settle.Action.ROLL_BACK
                      : Command.Settle.Action.CONFIRM));
    }
  }

  private void restore() {
    try {
      submit(
          Commands.restore(
              new LabModels(), cluster.commitChecker.latest(), someTargets(), recent()));
    } catch (Refused beyondHistory) {
      scheduler.count("restore beyond the history");
    }
  }

  private void repair() {
    Command.Submit.Builder repair = Commands.submit(TransactionType.REPAIR);
    for (Target target : someTargets()) {
      readWhole(target)
          .flatMap(reading -> Commands.repair(Lab.schema(), target, reading))
          .ifPresent(repair::addShares);
    }
    submit(repair);
  }

  private void accept() {
    someTargets()
        .forEach(
            target ->
                readWhole(target)
                    .ifPresent(reading -> submit(Commands.accept(Lab.schema(), target, reading))));
  }

  /** Edits a device at its console, at any time, including paths that the model lacks. */
  private void configureAtConsole() {
    for (Target target : someTargets()) {
      FakeDevice device = cluster.device(target.spec());
      List<Path> entries =
          device.running().facts().keySet().stream().filter(path -> path.last().isEntry()).toList();
      device.configure(
          scheduler.oneIn(4) && !entries.isEmpty()
              ? List.of(DeviceView.beyondTheModel(scheduler.anyOf(entries), scheduler.below(3)))
              : edits.nextByHand());
    }
  }

  private void saveAtConsole() {
    someTargets().forEach(target -> cluster.device(target.spec()).save());
  }

  private void importAgain() {
    someTargets().forEach(this::importFrom);
  }

  private void importFrom(Target target) {
    if (!neverImported.contains(cluster.device(target.spec()))) {
      readWhole(target).ifPresent(reading -> submit(Commands.importing(target, reading)));
    }
  }

  /**
   * Empty while a Set is on its way to the device, since the reader would mistake the old values
   * for settled ones.
   */
  private Optional<Reading> readWhole(Target target) {
    FakeDevice device = cluster.device(target.spec());
    boolean inFlight =
        !target.isIdle()
            || target.stored().getDeviceCommit().getTransaction() != 0
            || cluster.nodes().stream().anyMatch(node -> node.owesLateReport);
    return inFlight || !device.view.readable()
        ? Optional.empty()
        : Optional.of(device.read(List.of(Path.ROOT)));
  }

  /** Removes a target and adds another device under its name. */
  private void disturbRegistration() {
    String name = scheduler.anyOf(NAMES);
    if (scheduler.oneIn(3) && devices.remove(name) != null) {
      request(Command.newBuilder().setRemoveTarget(name), result -> add(name));
    }
  }

  /** Moves targets to the other model, which may be removed at the same moment. */
  private void migrate() {
    request(
        scheduler.oneIn(3)
            ? Command.newBuilder().setRemoveModel(LabModels.NEXT)
            : ModelCommands.add(LabModels.NEXT));
    for (Target target : someTargets()) {
      boolean back = target.spec().getModel().equals(LabModels.NEXT);
      request(ModelCommands.migrate(target, back ? Commands.MODEL : LabModels.NEXT, line -> {}));
    }
  }

  private void submit(Command.Submit.Builder submit) {
    if (submit.getSharesCount() > 0 || submit.getType() == TransactionType.ROLLBACK) {
      ModelCommands.underOwnModels(cluster.commitChecker.latest(), submit)
          .setForce(usesIntents && !submit.hasIntents() && scheduler.oneIn(2))
          .setUnchecked(changesModels && scheduler.oneIn(4));
      boolean serializable = scheduler.oneIn(serializableOneIn);
      if (scheduler.oneIn(deadlineOneIn)) {
        submit.setApplyWithinMillis(scheduler.millis(50, 3000).toMillis());
      }
      Command.Builder command =
          Commands.of(
              submit.setIsolation(
                  serializable ? Isolation.SERIALIZABLE : Isolation.READ_COMMITTED));
      if (!submit.getAccepts()
          && submit.getType() != TransactionType.IMPORT
          && scheduler.oneIn(limitedOneIn)) {
        Commands.limit(command, NAMES, LIMITED_GRANT);
      }
      if (changesModels && submit.getType() == TransactionType.CHANGE && scheduler.oneIn(2)) {
        ClientMaster claim = elections.claim(scheduler.oneIn(4), scheduler.below(2));
        request(command.setArbitration(claim), result -> elections.answered(claim, result));
      } else {
        request(command);
      }
    }
  }

  private void request(Command.Builder command) {
    request(command, result -> {});
  }

  private void request(Command.Builder command, Consumer<Result> then) {
    CompletableFuture<Result> answer = new CompletableFuture<>();
    unanswered++;
    answer.thenAccept(
        result -> {
          unanswered--;
          scheduler.check(() -> then.accept(result));
        });
    attempt(Commands.keyed(command, "key-" + ++requests, false), answer);
  }

  /** Some clients retry so soon that their attempts overlap. */
  private void attempt(Command command, CompletableFuture<Result> answer) {
    if (answer.isDone()) {
      return;
    }
    FakeNode node = scheduler.anyOf(cluster.nodes());
    node.io()
        .execute(
            () ->
                node.link()
                    .decide(command)
                    .thenAccept(
                        result -> {
                          scheduler.check(
                              () -> cluster.commitChecker.acknowledged(command, result));
                          if (!answer.complete(result)) {
                            scheduler.count("second answer to one key");
                          }
                        }));
    scheduler.after(
        scheduler.oneIn(5) ? scheduler.millis(0, 30) : scheduler.millis(500, 3000),
        () -> attempt(command, answer));
  }
}
