package io.lockstep.model.yang;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Evaluates {@code if-feature}. A feature is on, off, or unknown because no option speaks of it,
 * and a statement is left out only if its condition is certainly false.
 */
final class FeatureEvaluator {
  private static final Pattern TOKEN = Pattern.compile("[()]|[^()\\s]+");

  /** The constants are ordered so that "and" is the minimum of two values, and "or" the maximum. */
  enum Truth {
    FALSE,
    UNKNOWN,
    TRUE;

    Truth and(Truth other) {
      return compareTo(other) < 0 ? this : other;
    }

    Truth or(Truth other) {
      return compareTo(other) > 0 ? this : other;
    }

    Truth not() {
      return this == UNKNOWN ? UNKNOWN : this == TRUE ? FALSE : TRUE;
    }
  }

  private final DefinitionResolver definitions;
  private final ModelSource source;
  private final boolean formatOne;
  private final Set<String> on;
  private final Set<String> off;
  private final Map<Statement, Truth> known = new HashMap<>();

  /**
   * @param formatOne as format 1 had it: once any feature is disabled, all others are on
   */
  FeatureEvaluator(DefinitionResolver definitions, ModelSource source, boolean formatOne) {
    this.definitions = definitions;
    this.source = source;
    this.formatOne = formatOne;
    on = new HashSet<>(source.getFeatures().getNamesList());
    off = new HashSet<>(source.getDisabledFeaturesList());
  }

  /**
   * Checks the features in the options. An unknown enabled feature is a warning, since a device may
   * list more than these modules have. An unknown disabled feature is refused as a typo.
   */
  void checkNames(CompileWarnings warnings) throws BadInput {
    Set<String> qualified = new TreeSet<>();
    Set<String> unknown = new TreeSet<>(on);
    for (Statement feature : definitions.all("feature")) {
      qualified.add(qualified(feature));
      unknown.removeAll(spellings(feature));
    }
    for (String name : source.getDisabledFeaturesList()) {
      if (!formatOne && !qualified.contains(name) && !isLeftOut(name)) {
        throw new BadInput(
            "the model has no feature %s, as module:feature%s"
                .formatted(ErrorText.quote(name), TypoHints.hint(name, qualified)));
      }
    }
    if (!unknown.isEmpty()) {
      warnings.add("--feature", "no module has " + String.join(", ", unknown));
    }
  }

  /** Whether the {@code if-feature} statements among these may all hold. */
  boolean allow(List<Statement> statements) {
    return all(statements) != Truth.FALSE;
  }

  /**
   * Whether a {@code must} applies on the device. SR Linux ties some to features, with an extension
   * named {@code if-feature}. Format 1 passed over that extension.
   */
  Truth applies(Statement must) {
    Truth all = Truth.TRUE;
    for (Statement each : must.children) {
      if (!formatOne && each.isExtension("if-feature")) {
        all = all.and(condition(each));
      }
    }
    return all;
  }

  /** Like {@link #allow} for a refine, whose {@code if-feature} format 1 ignored. */
  boolean allowRefined(Statement refine) {
    return formatOne || allow(refine.children);
  }

  /**
   * Whether identities may derive from this one. In format 1 they could not if a feature removed
   * it.
   */
  boolean allowBase(Statement identity) {
    return !formatOne || allow(identity.children);
  }

  private boolean isLeftOut(String feature) {
    return source.getLeftOutList().stream().anyMatch(m -> feature.startsWith(m.getModule() + ":"));
  }

  private Truth all(List<Statement> statements) {
    Truth all = Truth.TRUE;
    for (Statement each : statements) {
      if (each.is("if-feature")) {
        all = all.and(condition(each));
      }
    }
    return all;
  }

  private Truth condition(Statement condition) {
    // Store a value first, which ends the recursion if the feature depends on itself.
    Truth truth = known.putIfAbsent(condition, Truth.UNKNOWN);
    if (truth == null) {
      try {
        Deque<String> tokens = new ArrayDeque<>();
        TOKEN.matcher(condition.argument).results().map(MatchResult::group).forEach(tokens::add);
        truth = either(tokens, condition);
        if (!tokens.isEmpty()) {
          throw malformed(condition);
        }
      } finally {
        known.remove(condition);
      }
      known.put(condition, truth);
    }
    return truth;
  }

  private Truth either(Deque<String> tokens, Statement at) {
    Truth truth = both(tokens, at);
    while (take(tokens, "or")) {
      truth = truth.or(both(tokens, at));
    }
    return truth;
  }

  private Truth both(Deque<String> tokens, Statement at) {
    Truth truth = factor(tokens, at);
    while (take(tokens, "and")) {
      truth = truth.and(factor(tokens, at));
    }
    return truth;
  }

  private Truth factor(Deque<String> tokens, Statement at) {
    if (take(tokens, "not")) {
      return factor(tokens, at).not();
    } else if (take(tokens, "(")) {
      Truth inner = either(tokens, at);
      if (take(tokens, ")")) {
        return inner;
      }
    } else if (!tokens.isEmpty()) {
      return feature(definitions.find("feature", tokens.remove(), at));
    }
    throw malformed(at);
  }

  private Truth feature(Statement feature) {
    if (off.contains(qualified(feature))) {
      return Truth.FALSE;
    } else if (formatOne) {
      return off.isEmpty() ? Truth.UNKNOWN : Truth.TRUE;
    } else if (source.hasFeatures()) {
      return spellings(feature).stream().anyMatch(on::contains) ? Truth.TRUE : Truth.FALSE;
    }
    return Truth.UNKNOWN.and(all(feature.children));
  }

  private static List<String> spellings(Statement feature) {
    return List.of(qualified(feature), feature.argument, feature.file().module() + ":*");
  }

  private static String qualified(Statement feature) {
    return feature.file().module() + ":" + feature.argument;
  }

  private static boolean take(Deque<String> tokens, String wanted) {
    return wanted.equals(tokens.peek()) && tokens.remove(wanted);
  }

  private static StatementError malformed(Statement condition) {
    return condition.badArgument("features joined by and, or and not");
  }
}
