package io.lockstep.controller.core.state;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.api.log.StoredConsumer;
import io.lockstep.model.change.OperationWriter;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/** Spells a state as a snapshot, a piece at a time. A backup is a snapshot too. */
public final class SnapshotWriter {
  private final Consumer<ByteString> out;
  private final CRC32C checksum = new CRC32C();

  private SnapshotWriter(Consumer<ByteString> out) {
    this.out = out;
  }

  /** Gives the snapshot's pieces in order, each of them a length and an item. */
  public static void write(State state, Consumer<ByteString> out) {
    SnapshotWriter writer = new SnapshotWriter(out);
    writer.add(item().setHeader(header(state)));
    state.members().values().forEach(member -> writer.add(item().setMember(member)));
    state.models().values().forEach(model -> writer.add(item().setModel(model)));
    state.history().values().forEach(writer::transaction);
    state.open().values().forEach(writer::transaction);
    state.targets().values().forEach(writer::target);
    for (long sequence = state.events().first(); sequence < state.events().next(); sequence++) {
      writer.add(item().setEvent(state.events().get(sequence)));
    }
    state.keys().byKey().values().forEach(key -> writer.add(item().setKey(key)));
    for (String name : state.consumers().keys()) {
      long acknowledged = state.consumers().require(name);
      writer.add(
          item()
              .setConsumer(
                  StoredConsumer.newBuilder().setName(name).setAcknowledged(acknowledged)));
    }
    writer.add(item().setEnd((int) writer.checksum.getValue()));
  }

  private static SnapshotItem.Header.Builder header(State state) {
    return SnapshotItem.Header.newBuilder()
        .setFormat(State.FORMAT)
        .setVersion(state.version())
        .setTime(state.time())
        .setCluster(state.cluster())
        .setLastTransaction(state.lastTransaction())
        .setTermFloor(state.termFloor())
        .setFirstEvent(state.events().first());
  }

  private void transaction(Transaction transaction) {
    add(
        item()
            .setTransaction(
                SnapshotItem.Transaction.newBuilder()
                    .setTransaction(transaction.stored())
                    .addAllProposals(transaction.proposals().values())));
  }

  private void target(Target target) {
    add(
        item()
            .setTarget(
                SnapshotItem.Target.newBuilder()
                    .setTarget(target.stored())
                    .setSettledOperations(OperationWriter.write(target.settled()))
                    .addAllWindow(target.window().keys())
                    .setOwedPaths(OperationWriter.writePaths(target.owed().keys()))));
  }

  private static SnapshotItem.Builder item() {
    return SnapshotItem.newBuilder();
  }

  private void add(SnapshotItem.Builder item) {
    byte[] bytes = item.build().toByteArray();
    checksum.update(bytes);
    byte[] piece =
        ByteBuffer.allocate(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes).array();
    out.accept(UnsafeByteOperations.unsafeWrap(piece));
  }
}
