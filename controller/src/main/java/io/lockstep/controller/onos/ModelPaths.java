package io.lockstep.controller.onos;

import io.lockstep.api.onos.admin.ModelInfo;
import io.lockstep.api.onos.admin.ReadOnlyPath;
import io.lockstep.api.onos.admin.ReadOnlySubPath;
import io.lockstep.api.onos.admin.ReadWritePath;
import io.lockstep.api.onos.v2.ValueType;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A model's leaves, as onos-config's model plugins list them. */
final class ModelPaths {
  private ModelPaths() {}

  static void addTo(ModelInfo.Builder info, Schema schema) {
    schema.root().children().forEach(child -> add(info, "", child));
  }

  private static void add(ModelInfo.Builder info, String parent, SchemaNode node) {
    String path = parent + step(node);
    if (!node.isConfig()) {
      addState(info.addReadOnlyPathBuilder().setPath(path), "", node);
    } else if (node.name().holdsValue()) {
      info.addReadWritePath(writable(path, node));
    } else {
      node.children().forEach(child -> add(info, path, child));
    }
  }

  private static void addState(ReadOnlyPath.Builder subtree, String path, SchemaNode node) {
    if (node.name().holdsValue()) {
      subtree.addSubPath(
          ReadOnlySubPath.newBuilder()
              .setSubPath(path.isEmpty() ? "/" : path)
              .setValueType(valueType(node))
              .addAllTypeOpts(options(type(node)))
              .setIsAKey(node.isKey())
              .setAttrName(node.name().local()));
    }
    node.children().forEach(child -> addState(subtree, path + step(child), child));
  }

  private static ReadWritePath writable(String path, SchemaNode node) {
    LeafType type = type(node);
    ReadWritePath.Builder leaf =
        ReadWritePath.newBuilder()
            .setPath(path)
            .setValueType(valueType(node))
            .addAllTypeOpts(options(type))
            .setMandatory(node.constraints().mandatory())
            .setIsAKey(node.isKey())
            .setAttrName(node.name().local());
    Value preset = node.defaultValue();
    if (preset != null) {
      List<Value> presets = preset instanceof Value.Many many ? many.values() : List.of(preset);
      presets.forEach(value -> leaf.addDefaults(value.text()));
      leaf.setDefault(leaf.getDefaults(0));
    }
    if (type instanceof LeafType.Whole whole) {
      leaf.addAllRange(spans(whole.range()));
    } else if (type instanceof LeafType.Decimal decimal) {
      leaf.addAllRange(spans(decimal.range()));
    } else if (type instanceof LeafType.Text text) {
      leaf.addAllLength(spans(text.length()));
    } else if (type instanceof LeafType.Binary binary) {
      leaf.addAllLength(spans(binary.length()));
    }
    return leaf.build();
  }

  private static String step(SchemaNode node) {
    return node.keys().stream()
        .map(Name::local)
        .sorted()
        .map(key -> "[" + key + "=*]")
        .collect(Collectors.joining("", "/" + node.name().local(), ""));
  }

  private static LeafType type(SchemaNode node) {
    LeafType type = node.hasType() ? node.type() : new LeafType.Unknown();
    while (type instanceof LeafType.Reference reference) {
      type = reference.target();
    }
    return type;
  }

  private static ValueType valueType(SchemaNode node) {
    LeafType type = type(node);
    ValueType single = ValueType.STRING;
    if (type instanceof LeafType.Whole whole) {
      single = whole.signed() ? ValueType.INT : ValueType.UINT;
    } else if (type instanceof LeafType.Decimal) {
      single = ValueType.DECIMAL;
    } else if (type instanceof LeafType.Bool) {
      single = ValueType.BOOL;
    } else if (type instanceof LeafType.Binary) {
      single = ValueType.BYTES;
    } else if (type instanceof LeafType.Empty) {
      single = ValueType.EMPTY;
    }
    return node.name().isLeafList() ? TypedValues.listOf(single) : single;
  }

  private static List<Long> options(LeafType type) {
    if (type instanceof LeafType.Whole whole) {
      return List.of((long) whole.bits());
    }
    return type instanceof LeafType.Decimal decimal
        ? List.of((long) decimal.fractionDigits())
        : List.of();
  }

  private static List<String> spans(LeafType.@Nullable Bounds bounds) {
    return bounds == null
        ? List.of()
        : bounds.spans().stream()
            .map(span -> span.low().toPlainString() + ".." + span.high().toPlainString())
            .toList();
  }
}
