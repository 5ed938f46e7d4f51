package io.lockstep.controller.proof;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.StoredConsumer;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.Lab;
import io.lockstep.model.change.ImportOperations;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.Reading;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.schema.Schema;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Builds the commands that the northbound services would send to the leader. */
public final class Commands {
  public static final String MODEL = "lab";

  private Commands() {}

  /**
   * The commands that create a cluster. The model has no files, since the proofs bring their own
   * validator.
   */
  public static List<Command> founding() {
    Command.Builder model = Command.newBuilder();
    model.getAddModelBuilder().getSummaryBuilder().setName(MODEL);
    return List.of(
        Command.newBuilder().setCreate(Command.Create.newBuilder().setId("proof")).build(),
        model.build(),
        Command.newBuilder().setRaiseFormat(State.FORMAT).build());
  }

  public static Registration registration(
      String name, String address, boolean persistent, boolean confirms) {
    return Registration.newBuilder()
        .setConfirms(confirms)
        .setSpec(
            TargetSpec.newBuilder()
                .setName(name)
                .setAddress(address)
                .setModel(MODEL)
                .setPersistent(persistent))
        .build();
  }

  public static Command.Builder add(List<Registration> targets) {
    return Command.newBuilder()
        .setAddTargets(Command.AddTargets.newBuilder().addAllTargets(targets));
  }

  public static Command.Share.Builder share(String target, List<Operation> operations) {
    return Command.Share.newBuilder()
        .setTarget(target)
        .setModel(MODEL)
        .setFormat(State.FORMAT)
        .setOperations(OperationWriter.write(operations));
  }

  /** Operations that were worked out from the target's committed values. */
  public static Command.Share.Builder share(Target target, List<Operation> operations) {
    return share(target.name(), operations).setRevision(target.stored().getRevision());
  }

  public static Command.Submit.Builder submit(TransactionType type) {
    return Command.Submit.newBuilder().setType(type);
  }

  public static Command.Submit.Builder rollback(long index) {
    return submit(TransactionType.ROLLBACK).setRefersTo(index);
  }

  public static Command.Submit.Builder restore(
      Models models, State state, List<Target> targets, long index) throws Refused {
    Command.Submit.Builder restore = submit(TransactionType.RESTORE).setRefersTo(index);
    for (Target target : targets) {
      restore.addShares(share(target, TargetHistory.restore(models, state, target, index)));
    }
    return restore;
  }

  public static Command.Submit.Builder importing(Target target, Reading reading) {
    return submit(TransactionType.IMPORT)
        .addShares(share(target, ImportOperations.of(target.committed(), reading)));
  }

  public static Command.Submit.Builder accept(Schema schema, Target target, Reading reading) {
    List<Operation> operations = Drift.accept(schema, target.committed(), reading.root());
    ByteString found =
        OperationWriter.write(
            ImportOperations.under(operations, target.committed().root(), reading));
    return submit(TransactionType.CHANGE)
        .setAccepts(true)
        .addShares(share(target, operations).setFoundOperations(found));
  }

  /** The edits that turn one configuration into the other. There is no share if they are equal. */
  public static Optional<Command.Share> repair(Schema schema, Target target, Reading reading) {
    List<Operation> paths =
        Drift.compare(schema, target.committed(), reading.root()).stream()
            .filter(each -> each.kind() != Drift.Kind.UNMANAGED)
            .map(each -> Operation.delete(each.extent()))
            .distinct()
            .toList();
    return paths.isEmpty() ? Optional.empty() : Optional.of(share(target.name(), paths).build());
  }

  public static Command.Builder of(Command.Submit.Builder submit) {
    return Command.newBuilder().setSubmit(submit);
  }

  public static Command.Builder settle(long index, Command.Settle.Action action) {
    return Command.newBuilder()
        .setSettle(Command.Settle.newBuilder().setIndex(index).setAction(action));
  }

  public static Command.Builder renew(long index, Duration within) {
    Command.Builder command = settle(index, Command.Settle.Action.SET_DURATION);
    command.getSettleBuilder().setWithinMillis(within.toMillis());
    return command;
  }

  public static Command.Builder acknowledge(String consumer, long sequence) {
    return Command.newBuilder()
        .setAcknowledge(StoredConsumer.newBuilder().setName(consumer).setAcknowledged(sequence));
  }

  public static Command keyed(Command.Builder command, String key, boolean internal) {
    ByteString fingerprint =
        ByteString.copyFrom(Hashing.sha256().hashBytes(command.build().toByteArray()).asBytes());
    return command
        .setIdempotency(
            Command.Idempotency.newBuilder()
                .setKey(key)
                .setFingerprint(fingerprint)
                .setInternal(internal))
        .build();
  }

  /** Makes the command that of a user who may write only these paths of these targets. */
  public static Command.Builder limit(
      Command.Builder command, List<String> targets, String... paths) {
    Command.Rights rights =
        Command.Rights.newBuilder()
            .setWritablePaths(OperationWriter.writePaths(Stream.of(paths).map(Lab::path).toList()))
            .build();
    targets.forEach(target -> command.putRights(target, rights));
    return command;
  }
}
