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
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Turns a write into the exact Sets that a device gets. If there are several Sets, a delete goes in
 * the same Set as the write that fills its path again.
 */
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

  /** The deleted paths that a write fills again, and whose deletes are not yet in any part. */
  private PathSet refilled = PathSet.EMPTY;

  private SetEncoder(Dialect dialect, SetRequest envelope, List<Operation> operations) {
    this.dialect = dialect;
    this.envelope = envelope;
    encoder = encoder(dialect, operations);
    room = dialect.messageSize() - envelope.getSerializedSize();
    part = envelope.toBuilder();
  }

  private static OperationEncoder encoder(Dialect dialect, List<Operation> operations) {
    return new OperationEncoder(dialect, PathSet.of(deleted(operations)), operations);
  }

  private static List<Path> deleted(List<Operation> operations) {
    return operations.stream().filter(op -> op.verb() == Verb.DELETE).map(Operation::path).toList();
  }

  /**
   * Returns one Set, or several to send in order if one would exceed the dialect's message size.
   *
   * @throws BadInput if the write cannot be sent to this device at all
   */
  public static List<SetRequest> encode(Dialect dialect, DeviceWrite write) throws BadInput {
    SetRequest envelope = envelope(dialect, write);
    List<Operation> operations = DisjointWrites.of(write.operations());
    if (write.held() != null) {
      operations = new SetEncoder(dialect, envelope, operations).inSteps(operations, write.held());
    }
    SetEncoder sets = new SetEncoder(dialect, envelope, operations);
    if (!sets.addIfAllFit(operations)) {
      sets.addInParts(operations);
    }
    sets.parts.add(sets.part.build());
    if (sets.parts.size() > 1 && sets.confirms(write)) {
      throw new BadInput(
          "a confirmed commit must be one message, and this one passes the device's message-size"
              + " of %d bytes".formatted(dialect.messageSize()));
    }
    return List.copyOf(sets.parts);
  }

  private List<Operation> inSteps(List<Operation> operations, Branch held) {
    return ReplaceSteps.of(
        operations,
        held,
        replace -> !dialect.values().leafByLeaf() && bytes(replace) <= room,
        this::bytes);
  }

  private int bytes(Operation operation) {
    return encoder.encode(operation).getSerializedSize();
  }

  private boolean confirms(DeviceWrite write) {
    return write.commit() != null && dialect.confirmedCommit();
  }

  private static SetRequest envelope(Dialect dialect, DeviceWrite write) {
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

  private void addInParts(List<Operation> operations) throws BadInput {
    List<Operation> writes = operations.stream().filter(op -> op.verb() != Verb.DELETE).toList();
    Branch written = Branch.EMPTY;
    for (Operation write : writes) {
      Node both = Trees.merge(Trees.find(written, write.path()), write.written());
      written = Trees.put(written, write.path(), both, 0);
    }
    PathSet waiting = PathSet.EMPTY;
    for (Path path : deleted(operations)) {
      if (Trees.find(written, path) == null) {
        add(Operation.delete(path));
      } else {
        waiting = waiting.with(path);
      }
    }
    refilled = waiting;
    // Group the writes below each deleted path, at the position of the first such write.
    Map<Path, List<Operation>> byDelete = new TreeMap<>();
    List<List<Operation>> groups = new ArrayList<>();
    for (Operation write : writes) {
      Path above = deleteAbove(write.path());
      List<Operation> group =
          above == null
              ? new ArrayList<>()
              : byDelete.computeIfAbsent(above, path -> new ArrayList<>());
      if (group.isEmpty()) {
        groups.add(group);
      }
      group.add(write);
    }
    for (List<Operation> group : groups) {
      if (group.size() == 1 || !addIfAllFit(group)) {
        for (Operation write : group) {
          add(write);
        }
      }
    }
  }

  private void add(Operation operation) throws BadInput {
    if (!addIfAllFit(List.of(operation))) {
      split(operation);
    }
  }

  /**
   * Adds operations to one part, with the pending deletes of the paths that they fill, if all fit.
   */
  private boolean addIfAllFit(List<Operation> operations) {
    Set<Path> deletes = new TreeSet<>();
    operations.forEach(operation -> deletes.addAll(deletesFilledBy(operation)));
    List<Operation> all = new ArrayList<>(deletes.stream().map(Operation::delete).toList());
    all.addAll(operations);
    List<SetRequest> pieces = new ArrayList<>();
    int bytes = 0;
    for (Operation operation : all) {
      SetRequest piece = encoder.encode(operation);
      pieces.add(piece);
      bytes += piece.getSerializedSize();
      if (bytes > room) {
        return false;
      }
    }
    if (partBytes + bytes > room) {
      parts.add(part.build());
      part = envelope.toBuilder();
      partBytes = 0;
    }
    pieces.forEach(part::mergeFrom);
    partBytes += bytes;
    for (Path path : deletes) {
      refilled = refilled.without(path);
    }
    return true;
  }

  private @Nullable Path deleteAbove(Path path) {
    if (!refilled.covers(path)) {
      return null;
    }
    return refilled.tree().contains(path)
        ? path
        : refilled.paths().get(refilled.tree().rank(path) - 1);
  }

  private List<Path> deletesFilledBy(Operation operation) {
    Path path = operation.path();
    if (!refilled.overlaps(path)) {
      return List.of();
    }
    Path above = deleteAbove(path);
    if (above != null) {
      return List.of(above);
    }
    Branch written = Trees.put(Branch.EMPTY, path, operation.node(), 0);
    List<Path> all = refilled.paths();
    List<Path> filled = new ArrayList<>();
    for (int i = refilled.tree().rank(path); i < all.size() && path.covers(all.get(i)); i++) {
      if (Trees.find(written, all.get(i)) != null) {
        filled.add(all.get(i));
      }
    }
    return filled;
  }

  /**
   * Splits an operation that is too large. Each part must be valid on the device by itself, so
   * entries stay whole and in order. A branch's small children go first: they hold its mandatory
   * leaves, and the large children most often refer to them.
   */
  private void split(Operation operation) throws BadInput {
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
              .formatted(path, bytes(operation), dialect.messageSize()));
    }
    Branch shell = path.isRoot() ? Branch.EMPTY : Branch.entry(path.last().key(), 0);
    int taken = 0;
    // Always leave out the last child, so that the shell is smaller than the branch that did not
    // fit.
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
        children.add(new Child(update.path(), update.written(), bytes(update)));
      }
    }
    children.sort(Comparator.comparingInt(Child::bytes));
    return children;
  }
}
