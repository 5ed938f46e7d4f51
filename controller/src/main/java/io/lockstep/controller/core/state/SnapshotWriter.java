package io.lockstep.controller.core.state;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.api.log.StoredConsumer;
import io.lockstep.model.change.ChunkedSerializer;
import io.lockstep.model.change.OperationWriter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/** Serializes a state as a snapshot, one item at a time. A backup has the same format. */
public final class SnapshotWriter implements Iterator<ByteString> {
  private final CRC32C checksum = new CRC32C();
  private final Deque<Iterator<SnapshotItem.Builder>> sections = new ArrayDeque<>();

  private SnapshotWriter(State state) {
    section(Stream.of(item().setHeader(header(state))));
    section(state.members().values().stream().map(member -> item().setMember(member)));
    section(state.models().values().stream().map(model -> item().setModel(model)));
    section(state.history().values().stream().map(each -> transaction(state, each)));
    section(state.open().values().stream().map(each -> transaction(state, each)));
    section(state.targets().values().stream().map(SnapshotWriter::target));
    section(
        LongStream.range(state.events().first(), state.events().next())
            .mapToObj(sequence -> item().setEvent(state.events().get(sequence))));
    section(state.rollouts().finished().values().stream().map(SnapshotWriter::rollout));
    section(state.rollouts().open().values().stream().map(SnapshotWriter::rollout));
    section(state.keys().byKey().values().stream().map(key -> item().setKey(key)));
    section(state.consumers().keys().stream().map(name -> consumer(state, name)));
    // The stream is lazy, so the checksum is read only after all other items have been written.
    section(Stream.of(checksum).map(sum -> item().setEnd((int) sum.getValue())));
  }

  /** The snapshot's items in order, each prefixed with its length. They are serialized lazily. */
  public static Iterator<ByteString> pieces(State state) {
    return new SnapshotWriter(state);
  }

  public static void write(State state, Consumer<ByteString> out) {
    pieces(state).forEachRemaining(out);
  }

  @Override
  public boolean hasNext() {
    while (!sections.isEmpty() && !sections.element().hasNext()) {
      sections.remove();
    }
    return !sections.isEmpty();
  }

  @Override
  public ByteString next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    ByteString item = ChunkedSerializer.joined(sections.element().next().build());
    item.asReadOnlyByteBufferList().forEach(checksum::update);
    return ByteString.copyFrom(ByteBuffer.allocate(Integer.BYTES).putInt(0, item.size()))
        .concat(item);
  }

  private void section(Stream<SnapshotItem.Builder> items) {
    sections.add(items.iterator());
  }

  private static SnapshotItem.Builder consumer(State state, String name) {
    return item()
        .setConsumer(
            StoredConsumer.newBuilder()
                .setName(name)
                .setAcknowledged(state.consumers().require(name)));
  }

  private static SnapshotItem.Header.Builder header(State state) {
    return SnapshotItem.Header.newBuilder()
        .setFormat(state.format())
        .setVersion(state.version())
        .setTime(state.time())
        .setCluster(state.cluster())
        .setLastTransaction(state.lastTransaction())
        .setTermFloor(state.termFloor())
        .setFirstEvent(state.events().first());
  }

  private static SnapshotItem.Builder transaction(State state, Transaction transaction) {
    return item()
        .setTransaction(
            SnapshotItem.Transaction.newBuilder()
                .setTransaction(transaction.stored())
                .addAllProposals(
                    SharedOperations.omitRepeats(state, transaction.proposals().values())));
  }

  private static SnapshotItem.Builder target(Target target) {
    SnapshotItem.Target.Builder item = SnapshotItem.Target.newBuilder();
    target
        .found()
        .keys()
        .forEach(index -> item.putFoundOperations(index, target.found().require(index)));
    return item()
        .setTarget(
            item.setTarget(target.stored())
                .setSettledOperations(OperationWriter.write(target.settled()))
                .addAllWindow(target.window().keys())
                .setOwedPaths(OperationWriter.writePaths(target.owed().keys())));
  }

  private static SnapshotItem.Builder rollout(Rollout rollout) {
    return item().setRollout(rollout.stored());
  }

  private static SnapshotItem.Builder item() {
    return SnapshotItem.newBuilder();
  }
}
