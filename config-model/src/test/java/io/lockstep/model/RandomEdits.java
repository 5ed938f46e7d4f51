package io.lockstep.model;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/** Random changes for any model. Values come from a small pool, so that they often meet. */
public final class RandomEdits {
  /** The system property {@code seed} chooses another seed. */
  public static final long SEED = Long.getLong("seed", 20261220);

  private static final List<String> TEXTS =
      List.of(
          "a",
          "b",
          "x]/\\y",
          "sys-é\"",
          "1",
          "2",
          "3",
          "true",
          "false",
          "",
          "17",
          "100",
          "1500",
          "9000",
          "-0.314",
          "AAEC",
          "18446744073709551615",
          "$1",
          "10.0.0.1",
          "10.0.0.0/8",
          "2001:db8::1",
          "/kinds:lists/item[name='a']",
          "/kinds:groups/deep");
  private static final int POOL = 4;

  private final Schema schema;
  private final Random random;
  private final Map<SchemaNode, List<Value>> pools = new HashMap<>();

  public RandomEdits(Schema schema) {
    System.out.println("seed " + SEED);
    this.schema = schema;
    random = new Random(SEED);
  }

  /** One to three operations, written by the given transaction, as the log hands them back. */
  public List<Operation> change(Branch before, long writer) {
    List<Operation> operations = new ArrayList<>();
    for (int count = 1 + random.nextInt(3); operations.size() < count; ) {
      Optional.ofNullable(operation(before)).ifPresent(operations::add);
    }
    return OperationReader.read(OperationWriter.write(Operation.ordered(operations)), writer);
  }

  public Branch tree() {
    return (Branch) node(schema.root(), Key.NONE);
  }

  /** Picks a path, usually at or beside an existing node. */
  public Path path(Branch near) {
    Path path = Path.ROOT;
    SchemaNode at = schema.root();
    while (path.isRoot() || (!path.holdsValue() && random.nextInt(7) > 0)) {
      List<SchemaNode> children = writable(at);
      if (Trees.find(near, path) instanceof Branch branch && random.nextInt(3) > 0) {
        List<SchemaNode> stored =
            children.stream().filter(c -> branch.child(c.name()) != null).toList();
        children = stored.isEmpty() ? children : stored;
      }
      if (children.isEmpty()) {
        break;
      }
      at = pick(children);
      path = path.child(at.name());
      if (at.name().isList() && random.nextInt(10) == 0) {
        break;
      } else if (at.name().isList()) {
        boolean known = random.nextInt(3) > 0;
        path =
            path.entry(
                known && Trees.find(near, path) instanceof Entries list
                    ? pick(list.keys())
                    : key(at));
      }
    }
    return path;
  }

  private Operation operation(Branch before) {
    Path path = path(before);
    int verb = random.nextInt(10);
    if (verb < 3) {
      return Operation.delete(path);
    }
    Node node = node(schema.require(path), path.last().key());
    if (node instanceof Branch branch && branch.children().isEmpty() && !Trees.isPresence(path)) {
      return null;
    }
    return verb < 5 ? Operation.replace(path, node) : Operation.update(path, node);
  }

  private Node node(SchemaNode node, Key key) {
    Name name = node.name();
    if (name.holdsValue()) {
      return new Leaf(name.isLeafList() ? members(node) : pick(pool(node)), 0);
    }
    if (name.isList() && key.isEmpty()) {
      Entries list = Entries.empty(name);
      for (int i = random.nextInt(3); i >= 0; i--) {
        Key each = key(node);
        list = list.with(each, (Branch) node(node, each));
      }
      return list;
    }
    Branch branch = Branch.entry(key, 0);
    List<SchemaNode> children = writable(node);
    for (int i = random.nextInt(4); i > 0 && !children.isEmpty(); i--) {
      SchemaNode child = pick(children);
      branch = branch.with(child.name(), node(child, Key.NONE));
    }
    return branch;
  }

  private Value members(SchemaNode leafList) {
    List<Value> members = new ArrayList<>(pool(leafList));
    Collections.shuffle(members, random);
    members = members.subList(0, 1 + random.nextInt(members.size()));
    if (leafList.name().kind() == Name.Kind.LEAF_LIST) {
      Collections.sort(members);
    }
    return new Value.Many(members);
  }

  private Key key(SchemaNode list) {
    return new Key(
        list.keys(), list.keys().stream().map(name -> pick(pool(list.require(name)))).toList());
  }

  private List<SchemaNode> writable(SchemaNode parent) {
    return parent.children().stream()
        .filter(child -> child.isConfig() && !child.isKey())
        .filter(child -> !child.name().holdsValue() || !pool(child).isEmpty())
        .filter(child -> child.keys().stream().noneMatch(key -> pool(child.require(key)).isEmpty()))
        .toList();
  }

  private List<Value> pool(SchemaNode leaf) {
    return pools.computeIfAbsent(leaf, RandomEdits::fitting);
  }

  private static List<Value> fitting(SchemaNode leaf) {
    if (!leaf.hasType()) {
      return List.of(new Value.Json("{\"m:a\":{\"b\":1.50}}"));
    }
    List<String> texts = new ArrayList<>();
    for (LeafType type : ValueParser.builtIns(leaf.type())) {
      if (type instanceof LeafType.Enumeration enumeration) {
        texts.addAll(enumeration.values().keySet());
      } else if (type instanceof LeafType.Identityref identities) {
        texts.addAll(new TreeSet<>(identities.spellings().keySet()));
      }
    }
    texts.addAll(TEXTS);
    Set<Value> values = new LinkedHashSet<>();
    for (String text : texts) {
      try {
        values.add(new ValueParser(Mode.UNTYPED).parse(leaf, Scalar.untyped(text)));
      } catch (TypeMismatch expected) {
        // Most texts fit few types.
      }
    }
    return values.stream().limit(POOL).toList();
  }

  private <T> T pick(List<T> from) {
    return from.get(random.nextInt(from.size()));
  }
}
