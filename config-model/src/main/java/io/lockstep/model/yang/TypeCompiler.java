package io.lockstep.model.yang;

import com.google.common.collect.Lists;
import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.CanonicalForm;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.schema.TypeMismatch;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compiles the types that mean the same on every leaf: all but unions and leafrefs. */
final class TypeCompiler {
  private record PatternText(String text, boolean posix) {}

  private final FeatureEvaluator features;
  private final IdentityHierarchy identities;
  private final CompileWarnings warnings;
  private final Budget states = new Budget(Limits.MODEL_TABLES, "states in its patterns");
  private final Map<PatternText, Regex> patterns = new HashMap<>();

  /**
   * Compiled types, by their {@code type} statement or, if that restricts nothing, its typedef's.
   */
  private final Map<Statement, LeafType> known = new HashMap<>();

  TypeCompiler(FeatureEvaluator features, IdentityHierarchy identities, CompileWarnings warnings) {
    this.features = features;
    this.identities = identities;
    this.warnings = warnings;
  }

  LeafType of(TypeChain chain) {
    List<Statement> steps = chain.steps();
    Statement key = steps.get(steps.size() > 1 && steps.get(0).children.isEmpty() ? 1 : 0);
    return known.computeIfAbsent(key, unused -> convert(chain));
  }

  private LeafType convert(TypeChain chain) {
    Statement builtIn = chain.builtIn();
    return switch (builtIn.argument) {
      case "string" -> new LeafType.Text(length(chain), matches(chain), form(chain));
      case "binary" -> new LeafType.Binary(length(chain));
      case "decimal64" -> decimal(chain);
      case "boolean" -> new LeafType.Bool();
      case "empty" -> new LeafType.Empty();
      case "enumeration" ->
          new LeafType.Enumeration(Collections.unmodifiableMap(enumeration(chain)));
      case "bits" ->
          new LeafType.Bits(
              members(chain, "bit", "position", 0, 0xFFFF_FFFFL).entrySet().stream()
                  .sorted(Map.Entry.comparingByValue())
                  .map(Map.Entry::getKey)
                  .toList());
      case "identityref" -> identities.type(builtIn);
      case "instance-identifier" -> new LeafType.InstanceIdentifier(chain.requiresInstance());
      default -> whole(chain);
    };
  }

  private LeafType whole(TypeChain chain) {
    String name = chain.builtIn().argument;
    boolean signed = name.startsWith("int");
    int bits = Integer.parseInt(name.substring(name.indexOf('t') + 1));
    BigDecimal beyond = BigDecimal.valueOf(2).pow(signed ? bits - 1 : bits);
    BigDecimal least = signed ? beyond.negate() : BigDecimal.ZERO;
    return new LeafType.Whole(
        signed,
        bits,
        RangeRestrictions.of(chain.all("range"), least, beyond.subtract(BigDecimal.ONE), warnings));
  }

  private LeafType decimal(TypeChain chain) {
    int digits = (int) chain.builtIn().require("fraction-digits").asNumber(1, 18);
    return new LeafType.Decimal(
        digits,
        RangeRestrictions.of(
            chain.all("range"),
            BigDecimal.valueOf(Long.MIN_VALUE, digits),
            BigDecimal.valueOf(Long.MAX_VALUE, digits),
            warnings));
  }

  private LeafType.@Nullable Bounds length(TypeChain chain) {
    List<Statement> lengths = chain.all("length");
    return lengths.isEmpty()
        ? null
        : RangeRestrictions.of(
            lengths, BigDecimal.ZERO, BigDecimal.valueOf(Integer.MAX_VALUE), warnings);
  }

  private Map<String, Integer> enumeration(TypeChain chain) {
    Map<String, Integer> values = new LinkedHashMap<>();
    members(chain, "enum", "value", Integer.MIN_VALUE, Integer.MAX_VALUE)
        .forEach((name, value) -> values.put(name, value.intValue()));
    return values;
  }

  /** The enums or bits with their numbers, as derived types and features have narrowed them. */
  private Map<String, Long> members(
      TypeChain chain, String kind, String number, long least, long most) {
    chain.builtIn().require(kind);
    Map<String, Long> members = new LinkedHashMap<>();
    Long highest = null;
    for (Statement member : chain.builtIn().all(kind)) {
      Statement given = member.first(number);
      long value = given != null ? given.asNumber(least, most) : highest == null ? 0 : highest + 1;
      highest = highest == null ? value : Math.max(highest, value);
      if (members.putIfAbsent(member.argument, value) != null) {
        warnings.add(member.place(), "the " + kind + " is named twice, and the first one counts");
      }
    }
    for (Statement type : Lists.reverse(chain.steps())) {
      List<Statement> named = type.all(kind);
      if (!named.isEmpty()) {
        Map<String, Long> kept = new LinkedHashMap<>();
        for (Statement member : named) {
          Long value = members.get(member.argument);
          if (value != null && features.allow(member.children)) {
            kept.put(member.argument, value);
          }
        }
        members = kept;
      }
    }
    return members;
  }

  /** The canonical form of the nearest typedef in the chain that has one. */
  private static @Nullable CanonicalForm form(TypeChain chain) {
    return chain.typedefs().stream()
        .map(typedef -> CanonicalForm.ofTypedef(typedef.file().module(), typedef.argument))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** The patterns of a type and of all typedefs in its chain. */
  private List<LeafType.Match> matches(TypeChain chain) {
    Set<LeafType.Match> all = new LinkedHashSet<>();
    for (Statement type : chain.steps()) {
      List<Statement> own = type.all("pattern");
      // OpenConfig's posix-pattern repeats a pattern, as a rule. Alone, it is the only restriction.
      for (Statement pattern :
          own.isEmpty()
              ? type.children.stream().filter(each -> each.isExtension("posix-pattern")).toList()
              : own) {
        Regex regex = regex(pattern);
        if (regex != null) {
          String message = Statement.oneLine(pattern.text("error-message"));
          all.add(new LeafType.Match(regex, pattern.first("modifier") != null, message));
        }
      }
    }
    return List.copyOf(all);
  }

  private @Nullable Regex regex(Statement pattern) {
    PatternText key = new PatternText(pattern.argument, pattern.file().isPosix(pattern.argument));
    Regex regex = patterns.get(key);
    if (regex == null) {
      try {
        regex = Regex.of(key.text, key.posix);
      } catch (TypeMismatch mismatch) {
        warnings.notChecked(pattern, "pattern", mismatch);
        return null;
      }
      states.spend(regex.size());
      patterns.put(key, regex);
    }
    return regex;
  }
}
