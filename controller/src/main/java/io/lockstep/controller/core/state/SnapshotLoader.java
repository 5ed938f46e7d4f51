package io.lockstep.controller.core.state;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Timestamp;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.tree.SortedTree;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Builds a state from what {@link SnapshotWriter} wrote. */
public final class SnapshotLoader {
  private final StateBuilder builder = new StateBuilder();
  private SnapshotItem.Header header = SnapshotItem.Header.getDefaultInstance();

  private SnapshotLoader() {}

  /** The snapshot is truncated, corrupt, or in a newer format. */
  public static class Unreadable extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unreadable(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }

  /** The snapshot may be intact, but its format is newer than this release reads. */
  public static final class NewerFormat extends Unreadable {
    private static final long serialVersionUID = 1;

    NewerFormat(int format) {
      super(
          "it has format %d, and this release of Lockstep reads format %d"
              .formatted(format, State.FORMAT),
          null);
    }
  }

  /** Gives the next bytes of a snapshot: as many as asked for, or fewer at its end. */
  public interface Source {
    byte[] next(int count);
  }

  public static State load(ByteString snapshot) {
    ByteBuffer bytes = snapshot.asReadOnlyByteBuffer();
    return load(
        count -> {
          byte[] piece = new byte[Math.min(count, bytes.remaining())];
          bytes.get(piece);
          return piece;
        });
  }

  /** Reads one snapshot, and consumes no bytes beyond its end. */
  public static State load(Source source) {
    SnapshotLoader loader = new SnapshotLoader();
    scan(source, loader::add);
    return loader.finish();
  }

  /** Reads one snapshot as the backup that a new cluster starts from. */
  public static Backup loadBackup(Source source) {
    SnapshotLoader loader = new SnapshotLoader();
    scan(source, loader::add);
    loader.builder.cluster = State.EMPTY.cluster();
    loader.builder.version = State.EMPTY.version();
    loader.builder.time = State.EMPTY.time();
    return new Backup(loader.header, loader.finish());
  }

  /** Checks one snapshot, and passes on each item before its end. */
  public static void scan(Source source, Consumer<SnapshotItem> items) {
    CRC32C checksum = new CRC32C();
    try {
      for (boolean first = true; ; first = false) {
        byte[] bytes = exactly(source, ByteBuffer.wrap(exactly(source, Integer.BYTES)).getInt());
        SnapshotItem item = SnapshotItem.parseFrom(bytes);
        if (item.hasHeader() != first
            || (item.hasEnd() && item.getEnd() != (int) checksum.getValue())) {
          throw new Unreadable("it is damaged: its checksum does not match", null);
        }
        if (item.hasEnd()) {
          return;
        }
        int format = item.getHeader().getFormat();
        if (first && (format < 1 || format > State.FORMAT)) {
          throw new NewerFormat(format);
        }
        checksum.update(bytes);
        items.accept(item);
      }
    } catch (Unreadable e) {
      throw e;
    } catch (InvalidProtocolBufferException | RuntimeException e) {
      throw new Unreadable("it is damaged: " + e.getMessage(), e);
    }
  }

  private static byte[] exactly(Source source, int count) {
    byte[] bytes = source.next(Math.max(0, count));
    if (bytes.length != count) {
      throw new Unreadable("it is cut short or damaged", null);
    }
    return bytes;
  }

  private void add(SnapshotItem item) {
    switch (item.getItemCase()) {
      case HEADER -> header(item.getHeader());
      case MEMBER ->
          builder.members = builder.members.put(item.getMember().getId(), item.getMember());
      case MODEL ->
          builder.models =
              builder.models.put(item.getModel().getSummary().getName(), item.getModel());
      case TRANSACTION ->
          builder.put(
              Transaction.of(
                  item.getTransaction().getTransaction(),
                  item.getTransaction().getProposalsList()));
      case TARGET -> target(item.getTarget());
      case EVENT -> {
        Timestamp time = item.getEvent().getTime();
        builder.events =
            builder.events.with(
                time.getSeconds() * 1000 + time.getNanos() / 1_000_000, item.getEvent());
      }
      case ROLLOUT -> builder.rollouts = builder.rollouts.with(Rollout.of(item.getRollout()));
      case KEY -> builder.keys = builder.keys.with(item.getKey());
      case CONSUMER ->
          builder.consumers =
              builder.consumers.put(
                  item.getConsumer().getName(), item.getConsumer().getAcknowledged());
      case END, ITEM_NOT_SET ->
          throw new Unreadable("it is damaged, or from a newer release of Lockstep", null);
    }
  }

  private void header(SnapshotItem.Header header) {
    this.header = header;
    builder.version = header.getVersion();
    builder.time = header.getTime();
    builder.cluster = header.getCluster();
    builder.lastTransaction = header.getLastTransaction();
    builder.termFloor = header.getTermFloor();
    builder.events = EventOutbox.startingAt(header.getFirstEvent());
  }

  private void target(SnapshotItem.Target item) {
    Config settled = OperationReader.readConfig(item.getSettledOperations()).packed(Config.EMPTY);
    Target target =
        Target.of(item.getTarget(), settled).owing(OperationReader.readPaths(item.getOwedPaths()));
    SortedTree<Long, Config> window = SortedTree.empty();
    for (long index : item.getWindowList()) {
      window = window.put(index, settled);
    }
    for (Map.Entry<Long, ByteString> found : item.getFoundOperationsMap().entrySet()) {
      target = target.withFound(target.found().put(found.getKey(), found.getValue()));
    }
    builder.put(builder.recomputeWindow(target.withWindowProposals(window), 0, settled));
    builder.addLoad(target.mastership(), 1);
  }

  private State finish() {
    for (Transaction transaction : builder.open.values()) {
      long index = transaction.index();
      for (StoredProposal proposal : transaction.proposals().values()) {
        boolean done =
            proposal.getState() == PhaseState.COMPLETE
                && (proposal.getPhase() == Phase.APPLY || proposal.getPhase() == Phase.ABORT);
        builder.update(
            index,
            proposal.getTarget(),
            target ->
                target
                    .withQueued(index, !done)
                    .withSerializable(index, transaction.isSerializable()));
      }
    }
    return builder.state();
  }
}
