package io.lockstep.controller.northbound.intent;

import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.northbound.write.EditResolver;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Parses rendered intents into each target's claims. Not thread-safe. */
final class IntentReader {
  /**
   * The most intents in one request, and on one target, where each write is checked against all.
   */
  static final int MAX_INTENTS = 1000;

  /** Targets with the same model and the same parts of an intent share one parsed result. */
  private record Variant(String model, List<Integer> parts) {}

  private record Parsed(Branch claims, long nodes) {}

  private record Named(Path path, Node node, String source) {}

  private final Schemas schemas;
  private final AuthorizedState access;

  /** By model. A fleet repeats a few paths on every target, and resolving one takes time. */
  private final Map<String, Map<String, Path>> paths = new HashMap<>();

  private final List<String> errors = new ArrayList<>();
  private long nodes;

  IntentReader(Schemas schemas, AuthorizedState access) {
    this.schemas = schemas;
    this.access = access;
  }

  /** Checks the names of a request's intents, and returns them sorted. */
  static List<String> names(List<String> given) throws BadInput {
    if (given.isEmpty()) {
      throw new BadInput("the request names no intent");
    }
    if (given.size() > MAX_INTENTS) {
      throw new BadInput("the request is " + Limits.over(MAX_INTENTS, "intents"));
    }
    SortedSet<String> names = new TreeSet<>();
    for (String name : given) {
      if (!names.add(NameRules.checked("intent", name))) {
        throw new BadInput("the intent '" + name + "' is given twice");
      }
    }
    return List.copyOf(names);
  }

  /** Returns the claims by target, and then by intent. */
  SortedMap<String, SortedMap<String, Branch>> read(List<RenderedIntent> intents)
      throws BadInput, Refused {
    SortedMap<String, SortedMap<String, Branch>> claims = new TreeMap<>();
    for (RenderedIntent intent : intents) {
      Map<Variant, Parsed> variants = new HashMap<>();
      for (Map.Entry<String, List<Integer>> entry : partsByTarget(intent).entrySet()) {
        Target target = access.target(entry.getKey());
        Parsed parsed =
            variants.computeIfAbsent(
                new Variant(target.spec().getModel(), entry.getValue()),
                variant -> parse(intent, variant.parts, target));
        nodes += parsed.nodes;
        EditResolver.requireRoom(nodes);
        claims
            .computeIfAbsent(target.name(), unused -> new TreeMap<>())
            .put(intent.getName(), parsed.claims);
      }
    }
    if (!errors.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, errors);
    }
    return claims;
  }

  private static SortedMap<String, List<Integer>> partsByTarget(RenderedIntent intent)
      throws Refused {
    SortedMap<String, List<Integer>> parts = new TreeMap<>();
    for (int part = 0; part < intent.getPartsCount(); part++) {
      for (String name : Set.copyOf(intent.getParts(part).getTargetsList())) {
        parts.computeIfAbsent(name, unused -> new ArrayList<>(1)).add(part);
      }
    }
    if (parts.isEmpty()) {
      throw new Refused(
          Result.Refusal.NOT_FOUND,
          "%sthe intent '%s' matches no target; to release all that it owns, remove it"
              .formatted(EditResolver.at(intent.getSource()), intent.getName()));
    }
    return parts;
  }

  private Parsed parse(RenderedIntent intent, List<Integer> parts, Target target) {
    Schema schema = schemas.of(access.state(), target);
    Map<String, Path> resolved =
        paths.computeIfAbsent(target.spec().getModel(), unused -> new HashMap<>());
    ValueReader typed = new ValueReader(schema, Mode.LENIENT);
    ValueReader untyped = new ValueReader(schema, Mode.UNTYPED);
    List<Named> named = new ArrayList<>();
    Config claims = Config.EMPTY;
    for (int part : parts) {
      for (Edit edit : intent.getParts(part).getValuesList()) {
        if (errors.size() >= Limits.ERRORS) {
          break;
        }
        try {
          Named value = value(edit, edit.hasJson() ? typed : untyped, resolved);
          if (value != null) {
            requireAgreement(claims.root(), named, value);
            named.add(value);
            claims = claims.apply(List.of(Operation.update(value.path, value.node)));
          }
        } catch (BadInput bad) {
          errors.addAll(bad.in(EditResolver.at(edit.getSource()) + target.name()).reasons());
        }
      }
    }
    return new Parsed(claims.root(), typed.nodes() + untyped.nodes());
  }

  /** Null for an empty leaf-list, which names nothing. */
  private static @Nullable Named value(Edit edit, ValueReader reader, Map<String, Path> resolved)
      throws BadInput {
    if (edit.getVerb() != Edit.Verb.UPDATE) {
      throw new BadInput(
          edit.getPath() + ": an intent only names values, and cannot replace or delete");
    }
    Path path = resolved.get(edit.getPath());
    if (path == null) {
      path = reader.pathToWrite(PathResolver.NO_PREFIX, TextPaths.parse(edit.getPath()));
      resolved.put(edit.getPath(), path);
    }
    Node node = EditResolver.value(path, edit, reader);
    return node == null
            || (node instanceof Branch && Branch.EMPTY.equals(node) && !Subtrees.standsAlone(path))
        ? null
        : new Named(path, node, edit.getSource());
  }

  /** Within an intent too, no value silently wins over another. */
  private static void requireAgreement(Branch claims, List<Named> named, Named value)
      throws BadInput {
    Node earlier = Trees.find(claims, value.path);
    List<Path> clashes = new ArrayList<>(0);
    if (earlier != null) {
      Claims.forEachClash(value.path, value.node, earlier, clashes::add);
    }
    if (clashes.isEmpty()) {
      return;
    }
    Path clash = clashes.get(0);
    String source =
        named.stream()
            .filter(
                other ->
                    Trees.find(Trees.put(Branch.EMPTY, other.path, other.node, 0), clash) != null)
            .map(Named::source)
            .findFirst()
            .orElse("");
    throw new BadInput(
        "%s: the intent gives it another %s%s"
            .formatted(
                clash,
                clash.holdsValue() ? "value" : "order",
                source.isEmpty() ? " too" : " at " + source));
  }
}
