package io.lockstep.southbound;

import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.MasterArbitration;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Turns a write into the exact Sets that a device gets. Pure. */
public final class SetEncoder {
  /** A child of a branch that is too large for one message, with the bytes that it takes. */
  private record Child(Path path, Node node, int bytes) {}

  private final Dialect dialect;
  private final OperationEncoder encoder;
  private final SetRequest envelope;
  private final int room;

  private final List<SetRequest> parts = new ArrayList<>();
  private SetRequest.Builder part;
  private int partBytes;

  private SetEncoder(Dialect dialect, Write write, List<Operation> operations) {
    this.dialect = dialect;
    List<Path> deleted =
        operations.stream().filter(op -> op.verb() == Verb.DELETE).map(Operation::path).toList();
    encoder = new OperationEncoder(dialect, PathSet.of(deleted), operations);
    envelope = envelope(dialect, write);
    room = dialect.messageSize() - envelope.getSerializedSize();
    part = envelope.toBuilder();
  }

  /**
   * One Set, or several to send in order where one would pass the dialect's message size.
   *
   * @throws BadInput if the write cannot be put to this device at all
   */
  public static List<SetRequest> encode(Dialect dialect, Write write) throws BadInput {
    List<Operation> operations = DisjointWrites.of(write.operations());
    SetEncoder sets = new SetEncoder(dialect, write, operations);
    for (Operation operation : operations) {
      sets.add(operation);
    }
    sets.parts.add(sets.part.build());
    if (sets.parts.size() > 1 && sets.confirms(write)) {
      throw new BadInput(
          "a confirmed commit must be one message, and this one passes the device's message-size"
              + " of %d bytes".formatted(dialect.messageSize()));
    }
    return List.copyOf(sets.parts);
  }

  private boolean confirms(Write write) {
    return write.commit() != null && dialect.confirmedCommit();
  }

  private static SetRequest envelope(Dialect dialect, Write write) {
    SetRequest.Builder set = SetRequest.newBuilder();
    DevicePaths.prefix(dialect).ifPresent(set::setPrefix);
    if (dialect.arbitration()) {
      MasterArbitration.Builder master = set.addExtensionBuilder().getMasterArbitrationBuilder();
      master.getElectionIdBuilder().setHigh(write.epoch()).setLow(write.term());
      if (!dialect.role().isEmpty()) {
        master.getRoleBuilder().setId(dialect.role());
      }
    }
    if (write.commit() != null && dialect.confirmedCommit()) {
      set.addExtensionBuilder().setCommit(write.commit());
    }
    return set.build();
  }

  private void add(Operation operation) throws BadInput {
    SetRequest piece = encoder.encode(operation);
    int bytes = piece.getSerializedSize();
    if (bytes > room) {
      split(operation, bytes);
      return;
    }
    if (partBytes + bytes > room) {
      parts.add(part.build());
      part = envelope.toBuilder();
      partBytes = 0;
    }
    part.mergeFrom(piece);
    partBytes += bytes;
  }

  /**
   * Each part must be valid on the device by itself. So entries stay whole and in order, and of a
   * branch the small children go first: they hold its mandatory leaves, and are most often what the
   * large ones refer to.
   */
  private void split(Operation operation, int bytes) throws BadInput {
    Path path = operation.path();
    if (operation.node() instanceof Entries list) {
      add(new Operation(operation.verb(), path, Entries.empty(path.last().name())));
      for (var key : list.keys()) {
        add(Operation.update(path.entry(key), list.byKey().require(key)));
      }
      return;
    }
    List<Child> children = operation.node() instanceof Branch all ? bySize(path, all) : List.of();
    if (children.isEmpty()) {
      throw new BadInput(
          "%s takes %d bytes, and the device's message-size is %d"
              .formatted(path, bytes, dialect.messageSize()));
    }
    Branch shell = path.isRoot() ? Branch.EMPTY : Branch.entry(path.last().key(), 0);
    int taken = 0;
    // The last child always stays out, so that the shell is smaller than what did not fit.
    for (int used = 0; taken < children.size() - 1; taken++) {
      Child child = children.get(taken);
      used += child.bytes();
      if (used > room / 2) {
        break;
      }
      shell = shell.with(child.path().last().name(), child.node());
    }
    add(new Operation(operation.verb(), path, shell));
    for (Child child : children.subList(taken, children.size())) {
      add(Operation.update(child.path(), child.node()));
    }
  }

  private List<Child> bySize(Path path, Branch branch) {
    List<Operation> updates = new ArrayList<>();
    Trees.forEachChild(path, branch, (below, node) -> updates.add(Operation.update(below, node)));
    List<Child> children = new ArrayList<>();
    for (Operation update : updates) {
      if (!update.path().isKeyLeaf()) {
        int bytes = encoder.encode(update).getSerializedSize();
        children.add(new Child(update.path(), update.written(), bytes));
      }
    }
    children.sort(Comparator.comparingInt(Child::bytes));
    return children;
  }
}
