package io.lockstep.model.input;

import com.google.common.collect.Lists;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.model.BadInput;
import io.lockstep.model.BadInput.Kind;
import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.RequestWork;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Resolves gNMI paths against a model, ignoring their targets. An error has the kind {@code
 * UNKNOWN_PATH} for a name that the model lacks, {@code UNSUPPORTED} for an unknown origin, and
 * otherwise {@code INVALID}.
 */
public final class PathResolver {
  public static final io.lockstep.api.gnmi.Path NO_PREFIX =
      io.lockstep.api.gnmi.Path.getDefaultInstance();

  private static final Set<String> ORIGINS = Set.of("", "openconfig", "rfc7951");
  private static final String ANY = "*";
  private static final String ANY_DEPTH = "...";

  /** What it costs to try a wildcard on a node of the model, and on each of its children. */
  private static final int VISIT_STEPS = 180;

  private static final int CHILD_STEPS = 5;

  private final Schema schema;
  private final List<PathElem> elements = new ArrayList<>();
  private final ValueParser keys;

  /** Resolves a path to one configuration node. Its last element may be a whole list. */
  public static Path write(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    return new PathResolver(schema, prefix, path).toWrite();
  }

  /** Like {@link #write}, but it may lead to state, as a path in a device's answer does. */
  public static Path exact(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    return new PathResolver(schema, prefix, path).single(false);
  }

  /** Like {@link #write}, but a key that is {@code *} or left out is a wildcard. */
  public static Path delete(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    return new PathResolver(schema, prefix, path).toDelete();
  }

  /**
   * Resolves a path that may have the elements {@code *} and {@code ...}, and may lead to state.
   * Returns at least one path, sorted, with none below another. Their keys may be wildcards, for
   * {@link Trees#match}.
   */
  public static List<Path> read(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    PathResolver resolver = new PathResolver(schema, prefix, path);
    return resolver.hasWildcardElement()
        ? resolver.resolveWildcards()
        : List.of(resolver.single(true));
  }

  private PathResolver(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    this(schema, new ValueParser(Mode.UNTYPED), prefix, path);
  }

  PathResolver(
      Schema schema,
      ValueParser keys,
      io.lockstep.api.gnmi.Path prefix,
      io.lockstep.api.gnmi.Path path)
      throws BadInput {
    this.schema = schema;
    this.keys = keys;
    if (prefix.getElemCount() + path.getElemCount() > Limits.PATH_ELEMENTS) {
      throw new BadInput("a path is " + Limits.over(Limits.PATH_ELEMENTS, "elements"));
    }
    for (io.lockstep.api.gnmi.Path part : List.of(prefix, path)) {
      if (part.getElemCount() == 0 && part.getElementCount() > 0) {
        throw new BadInput(
            Kind.UNSUPPORTED, List.of("a path has the obsolete field element; use elem"));
      }
      elements.addAll(part.getElemList());
    }
    long length = 0;
    for (PathElem element : elements) {
      length += element.getName().length();
      for (Map.Entry<String, String> key : element.getKeyMap().entrySet()) {
        length += key.getKey().length() + key.getValue().length();
      }
    }
    if (length > Limits.PATH_LENGTH) {
      throw new BadInput("a path is " + Limits.over(Limits.PATH_LENGTH, "characters"));
    }
    takeOrigin(prefix.getOrigin(), path.getOrigin());
  }

  private void takeOrigin(String ofPrefix, String ofPath) throws BadInput {
    if (!ofPrefix.isEmpty() && !ofPath.isEmpty() && !ofPrefix.equals(ofPath)) {
      throw error(Kind.INVALID, "the prefix and the path have different origins");
    }
    String origin = ofPrefix.isEmpty() ? ofPath : ofPrefix;
    if (ORIGINS.contains(origin)) {
      return;
    }
    // Some clients mistake the module in "module:/top" for an origin.
    if (elements.isEmpty() || schema.root().child(origin, elements.get(0).getName()) == null) {
      throw error(
          Kind.UNSUPPORTED,
          "the origin "
              + ErrorText.quote(origin)
              + " is not served; use openconfig, rfc7951 or none");
    }
    PathElem top = elements.get(0);
    elements.set(0, top.toBuilder().setName(origin + ":" + top.getName()).build());
  }

  Path toWrite() throws BadInput {
    return writable(single(false));
  }

  private Path toDelete() throws BadInput {
    Path resolved = writable(single(true));
    if (resolved.isKeyLeaf()) {
      throw new BadInput(resolved + ": a key cannot be deleted; delete its entry");
    }
    return resolved;
  }

  /**
   * Returns every deletable path that matches. The elements {@code *} and {@code ...} are allowed.
   */
  List<Path> allToDelete() throws BadInput {
    if (!hasWildcardElement()) {
      return List.of(toDelete());
    }
    return resolveWildcards().stream()
        .filter(each -> schema.require(each).isConfig() && !each.isKeyLeaf())
        .toList();
  }

  boolean hasWildcardElement() {
    return elements.stream().anyMatch(PathResolver::isWildcard);
  }

  private Path writable(Path path) throws BadInput {
    if (!schema.require(path).isConfig()) {
      throw new BadInput(path + ": this is state (config false), which cannot be changed");
    }
    return path;
  }

  Path single(boolean wildcards) throws BadInput {
    List<Path.Step> steps = new ArrayList<>(elements.size());
    SchemaNode at = schema.root();
    for (PathElem element : elements) {
      if (isWildcard(element)) {
        throw error(Kind.INVALID, "the wildcard " + element.getName() + " is only for reading");
      }
      List<SchemaNode> found =
          steps.isEmpty()
              ? ChildLookup.top(at, Lists.transform(elements, PathElem::getName))
              : ChildLookup.named(at, element.getName());
      if (found.size() != 1) {
        String above = steps.isEmpty() ? "at the top" : "under " + at.name().local();
        throw error(
            found.isEmpty() ? Kind.UNKNOWN_PATH : Kind.INVALID,
            ChildLookup.whyNoMatch(at, element.getName()).replace("\" here", "\" " + above));
      }
      at = found.get(0);
      boolean last = steps.size() == elements.size() - 1;
      try {
        steps.add(new Path.Step(at.name(), key(at, element.getKeyMap(), last, wildcards)));
      } catch (TypeMismatch mismatch) {
        throw error(Kind.INVALID, mismatch.reason());
      }
    }
    return new Path(steps);
  }

  private List<Path> resolveWildcards() throws BadInput {
    // A trailing ... adds nothing, since a subtree is read whole anyway.
    while (!elements.isEmpty() && elements.get(elements.size() - 1).getName().equals(ANY_DEPTH)) {
      elements.remove(elements.size() - 1);
    }
    List<Path> found = new ArrayList<>();
    match(schema.root(), Path.ROOT, 0, found, new HashSet<>());
    if (found.isEmpty()) {
      throw error(Kind.UNKNOWN_PATH, "nothing in the model matches");
    }
    Collections.sort(found);
    List<Path> outermost = new ArrayList<>();
    for (Path path : found) {
      if (outermost.isEmpty() || !outermost.get(outermost.size() - 1).covers(path)) {
        outermost.add(path);
      }
    }
    return outermost;
  }

  private record Visit(Path path, int next) {}

  private void match(SchemaNode at, Path path, int next, List<Path> found, Set<Visit> seen)
      throws BadInput {
    RequestWork.spend(VISIT_STEPS + (long) CHILD_STEPS * at.children().size());
    // With several ... elements, one node can be reached in many ways. Visit it only once.
    if (!seen.add(new Visit(path, next))) {
      return;
    }
    if (found.size() == Limits.PATH_MATCHES || seen.size() > Limits.PATH_MATCHES * 20) {
      throw error(Kind.INVALID, Limits.over(Limits.PATH_MATCHES, "matches in the model"));
    }
    if (next == elements.size()) {
      found.add(path);
      return;
    }
    PathElem element = elements.get(next);
    boolean anyDepth = element.getName().equals(ANY_DEPTH);
    if (anyDepth) {
      match(at, path, next + 1, found, seen);
    }
    for (SchemaNode child :
        isWildcard(element) ? at.children() : ChildLookup.named(at, element.getName())) {
      Key key = keyOrNull(child, element, next == elements.size() - 1);
      if (key != null && !(anyDepth && child.children().isEmpty())) {
        match(child, path.child(child.name(), key), anyDepth ? next : next + 1, found, seen);
      }
    }
  }

  private @Nullable Key keyOrNull(SchemaNode node, PathElem element, boolean last) {
    try {
      return key(node, element.getKeyMap(), last, true);
    } catch (TypeMismatch notThisNode) {
      return null;
    }
  }

  private Key key(SchemaNode node, Map<String, String> given, boolean last, boolean wildcards)
      throws TypeMismatch {
    if (given.isEmpty() && (last || node.keys().isEmpty())) {
      return Key.NONE;
    }
    Map<Name, String> texts = new HashMap<>();
    for (Map.Entry<String, String> key : new TreeMap<>(given).entrySet()) {
      List<SchemaNode> leaves =
          ChildLookup.named(node, key.getKey()).stream().filter(SchemaNode::isKey).toList();
      if (leaves.isEmpty() || texts.put(leaves.get(0).name(), key.getValue()) != null) {
        throw new TypeMismatch(keysOf(node) + ", not " + ErrorText.quote(key.getKey()));
      }
    }
    List<Value> values = new ArrayList<>(node.keys().size());
    for (Name name : node.keys()) {
      String text = texts.get(name);
      if (text != null && !text.equals(ANY)) {
        values.add(keyValue(node.require(name), text));
      } else if (wildcards) {
        values.add(new Value.Wildcard());
      } else {
        throw new TypeMismatch(
            text == null
                ? keysOf(node) + ", and " + name.local() + " is missing"
                : "a wildcard cannot be written to");
      }
    }
    return new Key(node.keys(), values);
  }

  private Value keyValue(SchemaNode leaf, String text) throws TypeMismatch {
    try {
      return keys.parse(leaf, Scalar.untyped(text));
    } catch (TypeMismatch | Budget.Spent e) {
      throw new TypeMismatch("key " + leaf.name().local() + ": " + e.getMessage());
    }
  }

  private static String keysOf(SchemaNode node) {
    String names = node.keys().stream().map(Name::local).collect(Collectors.joining(" and "));
    return node.name().local() + (names.isEmpty() ? " takes no key" : " is keyed by " + names);
  }

  private static boolean isWildcard(PathElem element) {
    return element.getName().equals(ANY) || element.getName().equals(ANY_DEPTH);
  }

  private BadInput error(Kind kind, String why) {
    String path = TextPaths.format(NO_PREFIX.toBuilder().addAllElem(elements).build());
    return new BadInput(kind, List.of(path + ": " + why));
  }
}
