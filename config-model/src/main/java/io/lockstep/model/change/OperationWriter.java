package io.lockstep.model.change;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.StoredName;
import io.lockstep.api.log.StoredNode;
import io.lockstep.api.log.StoredOperation;
import io.lockstep.api.log.StoredOperations;
import io.lockstep.api.log.StoredStep;
import io.lockstep.api.log.StoredValue;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Serializes operations in the log's format. {@link OperationReader} reads them back. */
public final class OperationWriter {
  private final StoredOperations.Builder out = StoredOperations.newBuilder();
  private final Map<Name, Integer> names = new HashMap<>();

  private OperationWriter() {}

  public static ByteString write(List<Operation> operations) {
    OperationWriter writer = new OperationWriter();
    operations.forEach(writer::operation);
    return ChunkedSerializer.joined(writer.out.build());
  }

  /** Serializes a list of paths, by encoding each as a delete. */
  public static ByteString writePaths(List<Path> paths) {
    return write(paths.stream().map(Operation::delete).toList());
  }

  /** Serializes a configuration as the operations that build it from an empty configuration. */
  public static ByteString write(Config config) {
    List<Operation> operations = new ArrayList<>();
    operations.add(new Operation(Verb.ADOPT, Path.ROOT, config.root()));
    config.cleared().paths().forEach(path -> operations.add(new Operation(Verb.CLAIM, path, null)));
    operations.addAll(OwnershipTransition.between(Ownership.NONE, config.ownership()));
    return write(operations);
  }

  private void operation(Operation operation) {
    StoredOperation.Builder stored =
        StoredOperation.newBuilder().setVerb(StoredOperation.Verb.valueOf(operation.verb().name()));
    for (Path.Step step : operation.path().steps()) {
      StoredStep.Builder storedStep = StoredStep.newBuilder().setName(name(step.name()));
      step.key().names().forEach(name -> storedStep.addKeyNames(name(name)));
      step.key().values().forEach(value -> storedStep.addKeyValues(value(value)));
      stored.addPath(storedStep);
    }
    if (operation.node() != null) {
      stored.setNode(node(operation.node()));
    }
    out.addOperations(stored);
  }

  private StoredNode.Builder node(Node node) {
    StoredNode.Builder stored = StoredNode.newBuilder();
    if (node instanceof Leaf leaf) {
      stored.setWriter(leaf.writer()).setValue(value(leaf.value()));
    } else if (node instanceof Branch branch) {
      stored.setWriter(branch.writer());
      Iterator<Node> children = branch.children().values().iterator();
      for (Name name : branch.children().keys()) {
        stored.addChildren(node(children.next()).setName(name(name)));
      }
    } else if (node instanceof Entries list && !list.byKey().isEmpty()) {
      list.keys().get(0).names().forEach(name -> stored.addKeyNames(name(name)));
      list.keys().forEach(key -> stored.addChildren(node(list.byKey().require(key))));
    }
    return stored;
  }

  private int name(Name name) {
    return names.computeIfAbsent(
        name,
        fresh -> {
          out.addNames(
              StoredName.newBuilder()
                  .setModule(fresh.module())
                  .setLocal(fresh.local())
                  .setKind(StoredName.Kind.valueOf(fresh.kind().name())));
          return out.getNamesCount() - 1;
        });
  }

  private static StoredValue value(Value value) {
    StoredValue.Builder stored = StoredValue.newBuilder();
    if (value instanceof Value.Text) {
      stored.setText(value.text());
    } else if (value instanceof Value.Bool flag) {
      stored.setFlag(flag.value());
    } else if (value instanceof Value.Signed number) {
      stored.setSigned(number.value()).setSize(number.bits());
    } else if (value instanceof Value.Unsigned number) {
      stored.setUnsigned(number.value()).setSize(number.bits());
    } else if (value instanceof Value.Decimal number) {
      stored.setDecimal(number.digits()).setSize(number.fractionDigits());
    } else if (value instanceof Value.Binary) {
      stored.setBinary(value.text());
    } else if (value instanceof Value.Empty) {
      stored.setEmpty(true);
    } else if (value instanceof Value.Identity) {
      stored.setIdentity(value.text());
    } else if (value instanceof Value.Many many) {
      many.values().forEach(member -> stored.getManyBuilder().addValues(value(member)));
    } else if (value instanceof Value.Json) {
      stored.setJson(value.text());
    } else if (value instanceof Value.Wildcard) {
      stored.setWildcard(true);
    }
    return stored.build();
  }
}
