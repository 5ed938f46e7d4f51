package io.lockstep.simulator;

import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.input.Edits;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Parses the text paths and values that describe a fault. */
final class FaultInputParser {
  private FaultInputParser() {}

  /** Parses a path whose keys may be wildcards. */
  static Path path(Schema schema, String text) throws BadInput {
    List<Path> places = PathSelection.of(schema, text).patterns();
    if (places.size() > 1) {
      throw new BadInput(text + ": this stands for several places; only keys may be wildcards");
    }
    return places.get(0);
  }

  /** Parses a value for a leaf that is no key, and is either configuration or state as asked. */
  static Value leafValue(Schema schema, Path path, boolean config, String text) throws BadInput {
    if (path.isRoot() || path.isKeyLeaf() || path.last().name().kind() != Name.Kind.LEAF) {
      throw new BadInput(path + ": name a leaf that is no key");
    }
    SchemaNode node = schema.require(path);
    if (node.isConfig() != config) {
      throw new BadInput(
          path + (config ? " is state, not configuration" : " is configuration, not state"));
    }
    try {
      return new ValueParser(Mode.UNTYPED).parse(node, Scalar.untyped(text));
    } catch (TypeMismatch mismatch) {
      throw new BadInput(path + ": " + mismatch.reason());
    }
  }

  /** A path whose last element, with or without a module, is a node that the model lacks. */
  static Path unmodeledPath(Schema schema, String text) throws BadInput {
    var wire = TextPaths.parse(text);
    int last = wire.getElemCount() - 1;
    if (last < 0 || wire.getElem(last).getKeyCount() > 0) {
      throw new BadInput(text + ": the path must end in a name without keys");
    }
    Path parent =
        PathResolver.write(
            schema, PathResolver.NO_PREFIX, wire.toBuilder().removeElem(last).build());
    if (parent.holdsValue()
        || (last > 0 && parent.last().name().isList() && !parent.last().isEntry())) {
      throw new BadInput(parent + " is no container and no list entry");
    }
    SchemaNode above = schema.require(parent);
    Name name = Name.unmodeled(wire.getElem(last).getName(), above.name().module());
    if (above.child(name.module(), name.local()) != null || name.module().isEmpty()) {
      throw new BadInput(
          text
              + (name.module().isEmpty()
                  ? ": name the module, as in /vendor:node"
                  : ": the model has this node"));
    }
    return parent.child(name);
  }

  static List<Operation> operations(
      Schema schema, List<String> deletes, List<Map.Entry<String, String>> updates)
      throws BadInput {
    List<String> edits = new ArrayList<>();
    deletes.forEach(path -> edits.add("delete " + path));
    updates.forEach(update -> edits.add("update " + update.getKey() + "=" + update.getValue()));
    return Edits.parse(schema, edits);
  }
}
