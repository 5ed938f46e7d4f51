package io.lockstep.model.change;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.lockstep.api.log.StoredName;
import io.lockstep.api.log.StoredNode;
import io.lockstep.api.log.StoredOperation;
import io.lockstep.api.log.StoredOperations;
import io.lockstep.api.log.StoredStep;
import io.lockstep.api.log.StoredValue;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Packing;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;

/** Deserializes the operations that {@link OperationWriter} wrote. */
public final class OperationReader {
  // Interned, because a fleet repeats a few thousand names millions of times.
  private static final Interner<Name> NAMES = Interners.newWeakInterner();

  private final List<Name> names = new ArrayList<>();
  private final long ownWriter;

  private OperationReader(List<StoredName> stored, long ownWriter) {
    for (StoredName name : stored) {
      Name.Kind kind = Name.Kind.valueOf(name.getKind().name());
      names.add(NAMES.intern(new Name(name.getModule(), name.getLocal(), kind)));
    }
    this.ownWriter = ownWriter;
  }

  /**
   * @param writer replaces the placeholder writer 0
   */
  public static List<Operation> read(ByteString bytes, long writer) {
    StoredOperations stored;
    try {
      stored = StoredOperations.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("stored operations are damaged", e);
    }
    OperationReader reader = new OperationReader(stored.getNamesList(), writer);
    List<Operation> operations = new ArrayList<>(stored.getOperationsCount());
    for (StoredOperation operation : stored.getOperationsList()) {
      operations.add(reader.operation(operation));
    }
    return operations;
  }

  public static List<Path> readPaths(ByteString bytes) {
    return read(bytes, 0).stream().map(Operation::path).toList();
  }

  public static Config readConfig(ByteString bytes) {
    return Config.EMPTY.apply(read(bytes, 0));
  }

  private Operation operation(StoredOperation stored) {
    List<Path.Step> steps = new ArrayList<>(stored.getPathCount());
    for (StoredStep step : stored.getPathList()) {
      Key key =
          step.getKeyNamesCount() == 0
              ? Key.NONE
              : Packing.shared(
                  new Key(names(step.getKeyNamesList()), values(step.getKeyValuesList())));
      steps.add(new Path.Step(names.get(step.getName()), key));
    }
    Path path = new Path(steps);
    Node node = null;
    if (stored.hasNode()) {
      node =
          path.isRoot() || path.last().isEntry()
              ? branch(stored.getNode(), 0)
              : node(path.last().name(), stored.getNode());
    }
    return new Operation(Verb.valueOf(stored.getVerb().name()), path, node);
  }

  private Node node(Name name, StoredNode stored) {
    long writer = stored.getWriter() == 0 ? ownWriter : stored.getWriter();
    if (name.holdsValue()) {
      return new Leaf(value(stored.getValue()), writer);
    }
    if (!name.isList()) {
      return branch(stored, name.kind() == Name.Kind.PRESENCE ? writer : 0);
    }
    List<Name> keyNames = names(stored.getKeyNamesList());
    Entries list = Entries.empty(name);
    for (StoredNode child : stored.getChildrenList()) {
      Branch entry = branch(child, 0);
      List<Value> key = new ArrayList<>(keyNames.size());
      keyNames.forEach(leaf -> key.add(((Leaf) entry.children().require(leaf)).value()));
      list = list.with(Packing.shared(new Key(keyNames, key)), entry);
    }
    return list;
  }

  private Branch branch(StoredNode stored, long writer) {
    Branch branch = new Branch(SortedTree.empty(), writer);
    for (StoredNode child : stored.getChildrenList()) {
      Name name = names.get(child.getName());
      branch = branch.with(name, node(name, child));
    }
    return branch;
  }

  private List<Name> names(List<Integer> positions) {
    List<Name> found = new ArrayList<>(positions.size());
    positions.forEach(position -> found.add(names.get(position)));
    return List.copyOf(found);
  }

  private static List<Value> values(List<StoredValue> stored) {
    List<Value> values = new ArrayList<>(stored.size());
    stored.forEach(value -> values.add(value(value)));
    return values;
  }

  private static Value value(StoredValue stored) {
    return switch (stored.getKindCase()) {
      case TEXT -> new Value.Text(stored.getText());
      case FLAG -> new Value.Bool(stored.getFlag());
      case SIGNED -> new Value.Signed(stored.getSigned(), stored.getSize());
      case UNSIGNED -> new Value.Unsigned(stored.getUnsigned(), stored.getSize());
      case DECIMAL -> new Value.Decimal(stored.getDecimal(), stored.getSize());
      case BINARY -> new Value.Binary(stored.getBinary());
      case EMPTY -> new Value.Empty();
      case IDENTITY -> {
        String text = stored.getIdentity();
        int colon = text.indexOf(':');
        yield new Value.Identity(
            text.substring(0, colon).intern(), text.substring(colon + 1).intern());
      }
      case MANY -> new Value.Many(values(stored.getMany().getValuesList()));
      case JSON -> new Value.Json(stored.getJson());
      case WILDCARD -> new Value.Wildcard();
      case KIND_NOT_SET -> throw new IllegalArgumentException("a stored value has no kind");
    };
  }
}
