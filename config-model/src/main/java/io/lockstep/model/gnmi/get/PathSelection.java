package io.lockstep.model.gnmi.get;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.WirePaths;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.Defaults;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A path to read, which may hold wildcards, resolved against a model. Immutable. */
public final class PathSelection {
  /** A matching path without wildcards, and the node there. */
  public record Match(Path path, Node node) {}

  private final Schema schema;
  private final List<Path> patterns;

  /** The request's prefix and path combined, with their target and origin. */
  private final io.lockstep.api.gnmi.Path asked;

  private final boolean originInPrefix;
  private final boolean namesModules;

  private PathSelection(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    this.schema = schema;
    patterns = PathResolver.read(schema, prefix, path);
    asked = prefix.toBuilder().mergeFrom(path).setTarget(RequestRules.target(prefix, path)).build();
    originInPrefix = !prefix.getOrigin().isEmpty();
    namesModules =
        asked.getOrigin().equals("rfc7951")
            || asked.getElemList().stream().anyMatch(element -> element.getName().contains(":"));
  }

  /** Resolves a text path. A path that the model lacks fails with UNKNOWN_PATH. */
  public static PathSelection of(Schema schema, String textPath) throws BadInput {
    return new PathSelection(schema, PathResolver.NO_PREFIX, TextPaths.parse(textPath));
  }

  /** For a Get or Subscribe, in which gNMI wants UNIMPLEMENTED for a path that the model lacks. */
  public static PathSelection of(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    try {
      return new PathSelection(schema, prefix, path);
    } catch (BadInput e) {
      boolean unknown = e.kind() == BadInput.Kind.UNKNOWN_PATH;
      throw RequestRules.at(
          RequestRules.target(prefix, path),
          unknown ? new BadInput(BadInput.Kind.UNSUPPORTED, e.reasons()) : e);
    }
  }

  /** The paths in the model that the selection matches. Their keys may be wildcards. */
  public List<Path> patterns() {
    return patterns;
  }

  /** Whether it names nothing but state. */
  public boolean isState() {
    return patterns.stream().noneMatch(pattern -> schema.require(pattern).isConfig());
  }

  /**
   * Returns the matches, in the tree's order. An unset leaf matches with its default, if in use.
   */
  public List<Match> matches(VisibleTree tree) {
    List<Match> matches = new ArrayList<>();
    for (Path pattern : patterns) {
      for (Path path : places(tree.root(), pattern)) {
        Node node = Trees.find(tree.root(), path);
        node = node == null ? defaultAt(tree, path) : node;
        if (node != null) {
          matches.add(new Match(path, node));
        }
      }
    }
    return matches;
  }

  /**
   * Expands a pattern. Its list entries must exist, but the steps after the last entry need not.
   */
  private static List<Path> places(Node.Branch root, Path pattern) {
    int keyed = pattern.steps().size();
    while (keyed > 0 && !pattern.steps().get(keyed - 1).isEntry()) {
      keyed--;
    }
    List<Path.Step> tail = pattern.steps().subList(keyed, pattern.steps().size());
    return Trees.match(root, pattern.prefix(keyed)).stream()
        .map(entry -> new Path(Stream.concat(entry.steps().stream(), tail.stream()).toList()))
        .toList();
  }

  public static Node.@Nullable Leaf defaultAt(VisibleTree tree, Path path) {
    Value value = path.holdsValue() ? Defaults.of(tree.schema()).inUse(tree.root(), path) : null;
    return value != null && tree.showsDefault().test(path) ? new Node.Leaf(value, 0) : null;
  }

  /** Starts a notification whose prefix has the request's target and origin, and no elements. */
  Notification.Builder notification() {
    Notification.Builder notification = Notification.newBuilder();
    if (originInPrefix || !asked.getTarget().isEmpty()) {
      notification
          .getPrefixBuilder()
          .setTarget(asked.getTarget())
          .setOrigin(originInPrefix ? asked.getOrigin() : "");
    }
    return notification;
  }

  Update update(Path path, Node node, Encoding encoding) {
    return Update.newBuilder()
        .setPath(name(path))
        .setVal(WireValues.of(path, node, encoding))
        .build();
  }

  /** Names modules if the request did, and otherwise only where a name would be ambiguous. */
  io.lockstep.api.gnmi.Path name(Path path) {
    var wire = io.lockstep.api.gnmi.Path.newBuilder();
    SchemaNode parent = schema.root();
    for (Path.Step step : path.steps()) {
      Name name = step.name();
      String text = namesModules ? name.below(parent.name().module()) : name.local();
      if (parent.children(name.local()).size() > 1) {
        text = name.toString();
      }
      PathElem element = WirePaths.element(text, step.key(), true);
      wire.addElem(asAsked(wire.getElemCount(), step, element));
      parent = Objects.requireNonNullElse(parent.child(name), parent);
    }
    return wire.setOrigin(originInPrefix ? "" : asked.getOrigin()).build();
  }

  /** Echoes the client's own spelling of a key, such as an identity without its module. */
  private PathElem asAsked(int position, Path.Step step, PathElem canonical) {
    List<Path.Step> pattern = patterns.get(0).steps();
    boolean same =
        patterns.size() == 1
            && pattern.size() == asked.getElemCount()
            && position < pattern.size()
            && pattern.get(position).equals(step)
            && asked.getElem(position).getName().endsWith(step.name().local());
    return same ? asked.getElem(position) : canonical;
  }

  /** The path as it was requested, prefixed with its target. */
  @Override
  public String toString() {
    return (asked.getTarget().isEmpty() ? "" : asked.getTarget() + ": ") + TextPaths.format(asked);
  }
}
