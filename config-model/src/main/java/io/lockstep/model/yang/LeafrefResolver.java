package io.lockstep.model.yang;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.xpath.Expressions;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the leaf that a leafref's path names, and rewrites the path for the XPath evaluator. */
final class LeafrefResolver {
  private static final Pattern SPACE = Pattern.compile("\\s+");
  private static final Pattern PREFIX = Pattern.compile("[\\w.-]++:");
  private static final Pattern PREDICATE = Pattern.compile("\\[[^\\]]*]");
  private static final Pattern DEREF = Pattern.compile("deref\\(([^()]*)\\)/(.*)");

  private record Use(Statement path, String module) {}

  private final DefinitionResolver definitions;
  private final Map<String, String> modulesAsPrefixes;
  private final Map<Use, Condition> conditions = new HashMap<>();

  LeafrefResolver(DefinitionResolver definitions, Collection<String> modules) {
    this.definitions = definitions;
    modulesAsPrefixes = modules.stream().collect(Collectors.toUnmodifiableMap(m -> m, m -> m));
  }

  /** The leaf or leaf-list that a path leads to, or null. */
  @Nullable LinkedNode target(LinkedNode leaf, Statement path) {
    String steps = PREDICATE.matcher(condition(leaf, path).text()).replaceAll("");
    Matcher deref = DEREF.matcher(steps);
    LinkedNode found =
        deref.matches()
            ? walk(leaf, behind(walk(leaf, leaf, deref.group(1))), deref.group(2))
            : walk(leaf, leaf, steps);
    return found != null && found.hasType() ? found : null;
  }

  /** The path with module names as prefixes, and no prefix for the leaf's own module. */
  Condition condition(LinkedNode leaf, Statement path) {
    return conditions.computeIfAbsent(new Use(path, leaf.module), this::spell);
  }

  private Condition spell(Use use) {
    String text =
        PREFIX
            .matcher(SPACE.matcher(use.path.argument).replaceAll(""))
            .replaceAll(
                prefix -> {
                  String module = use.path.file().moduleOf(prefix.group(), use.path);
                  return module.equals(use.module) ? "" : Matcher.quoteReplacement(module + ":");
                })
            .replace("=", " = ");
    try {
      Expressions.checkSyntax(text, modulesAsPrefixes);
    } catch (TypeMismatch mismatch) {
      throw new StatementError(use.path, "the path is malformed: " + mismatch.reason());
    }
    return new Condition(text, modulesAsPrefixes, false, "");
  }

  /** The target of a leaf that is a leafref, or null. */
  private @Nullable LinkedNode behind(@Nullable LinkedNode via) {
    if (via == null || !via.hasType()) {
      return null;
    }
    Statement path = TypeChain.of(LeafTypeResolver.statement(via), definitions).nearest("path");
    return path == null ? null : target(via, path);
  }

  private static @Nullable LinkedNode walk(
      LinkedNode leaf, @Nullable LinkedNode from, String path) {
    LinkedNode at = from;
    while (path.startsWith("/") && at != null && at.parent != null) {
      at = at.parent;
    }
    for (String step : path.split("/", -1)) {
      if (at != null && !step.isEmpty() && !step.equals(".") && !step.equals("current()")) {
        at = step.equals("..") ? at.dataParent() : child(at, step, leaf.module);
      }
    }
    return at;
  }

  /**
   * The child for a step, found as the evaluator finds it: only a name without a prefix may be of
   * another module.
   */
  private static @Nullable LinkedNode child(LinkedNode parent, String step, String home) {
    int colon = step.indexOf(':');
    String module = colon < 0 ? home : step.substring(0, colon);
    LinkedNode child = parent.dataChild(module, step.substring(colon + 1));
    return child == null || colon < 0 || module.equals(child.module) ? child : null;
  }
}
