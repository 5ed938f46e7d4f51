package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.RangeSet;
import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.CanonicalForm;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.schema.ValueParser;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.model.api.ConstraintMetaDefinition;
import org.opendaylight.yangtools.yang.model.api.PathExpression;
import org.opendaylight.yangtools.yang.model.api.TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.TypedDataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.meta.EffectiveStatement;
import org.opendaylight.yangtools.yang.model.api.type.BinaryTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.BitsTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.BooleanTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.DecimalTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.EnumTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.IdentityrefTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.InstanceIdentifierTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Int16TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Int32TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Int64TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Int8TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.LeafrefTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.LengthRestrictedTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.PatternConstraint;
import org.opendaylight.yangtools.yang.model.api.type.RangeConstraint;
import org.opendaylight.yangtools.yang.model.api.type.RangeRestrictedTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.StringTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Uint16TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Uint32TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Uint64TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.Uint8TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.UnionTypeDefinition;

/** Turns yangtools' types into ours. */
final class Types {
  private static final Map<Class<?>, String> INTEGERS =
      Map.of(
          Int8TypeDefinition.class, "int8",
          Int16TypeDefinition.class, "int16",
          Int32TypeDefinition.class, "int32",
          Int64TypeDefinition.class, "int64",
          Uint8TypeDefinition.class, "uint8",
          Uint16TypeDefinition.class, "uint16",
          Uint32TypeDefinition.class, "uint32",
          Uint64TypeDefinition.class, "uint64");

  private final Linked linked;
  private final Identities identities;
  private final Leafrefs leafrefs;
  private final Warnings warnings;
  private final Budget states = new Budget(Limits.MODEL_TABLES, "states in its patterns");
  private final Map<String, Optional<Regex>> patterns = new HashMap<>();
  private final IdentityHashMap<TypeDefinition<?>, LeafType> shared = new IdentityHashMap<>();
  private final Map<Outline, LeafType> ofLeaf = new HashMap<>();
  private final Set<String> referredModules = new TreeSet<>();

  Types(Linked linked, Identities identities, Warnings warnings) {
    this.linked = linked;
    this.identities = identities;
    this.warnings = warnings;
    leafrefs = new Leafrefs(linked);
  }

  /** The modules that leafrefs have led through so far. */
  Set<String> referredModules() {
    return referredModules;
  }

  LeafType of(Outline leaf) {
    LeafType known = ofLeaf.get(leaf);
    if (known == null) {
      // What a circle of leafrefs finds when it comes back here.
      ofLeaf.put(leaf, new LeafType.Unknown());
      known = convert(leaf, ((TypedDataSchemaNode) requireNonNull(leaf.source)).getType());
      known = HostBits.keptIfAddress(leaf, known);
      ofLeaf.put(leaf, known);
    }
    return known;
  }

  private LeafType convert(Outline leaf, TypeDefinition<?> type) {
    if (type instanceof LeafrefTypeDefinition reference) {
      return reference(leaf, reference);
    }
    if (type instanceof UnionTypeDefinition union && !shared.containsKey(type)) {
      return union(leaf, union);
    }
    return shared.computeIfAbsent(type, this::builtIn);
  }

  private LeafType union(Outline leaf, UnionTypeDefinition type) {
    List<LeafType> members = new ArrayList<>();
    for (TypeDefinition<?> member : type.getTypes()) {
      members.addAll(convert(leaf, member).members());
    }
    LeafType union = new LeafType.Union(List.copyOf(members));
    if (ValueParser.builtIns(union).size() > Limits.UNION_MEMBERS) {
      throw new Budget.Spent(Limits.UNION_MEMBERS, "members in a union");
    }
    // What a leafref leads to depends on the leaf.
    if (type.getTypes().stream().allMatch(shared::containsKey)) {
      shared.put(type, union);
    }
    return union;
  }

  private LeafType reference(Outline leaf, LeafrefTypeDefinition type) {
    PathExpression path = type.getPathStatement();
    Outline target = leafrefs.target(leaf, path);
    LeafType targetType = target == null ? new LeafType.Unknown() : of(target);
    if (target == null || targetType instanceof LeafType.Unknown) {
      warn(leaf, path, "leads to no leaf with a type, so any value is taken");
      return targetType;
    }
    for (Outline at = target; leaf.config && at.parent != null; at = at.parent) {
      referredModules.add(at.name.module());
    }
    boolean required = type.requireInstance();
    if (required && !target.config) {
      warn(leaf, path, "leads to state, so only the value's type is checked");
    }
    return new LeafType.Reference(
        leafrefs.condition(leaf, path), required && target.config, targetType);
  }

  private void warn(Outline leaf, PathExpression path, String what) {
    if (leaf.config) {
      String text = Linked.oneLine(Optional.of(path.getOriginalString()));
      warnings.add(leaf.path().toString(), "the leafref \"" + text + "\" " + what);
    }
  }

  private LeafType builtIn(TypeDefinition<?> type) {
    if (type instanceof StringTypeDefinition string) {
      return new LeafType.Text(length(string), matches(string), form(string));
    } else if (type instanceof BinaryTypeDefinition binary) {
      return new LeafType.Binary(length(binary));
    } else if (type instanceof DecimalTypeDefinition decimal) {
      return new LeafType.Decimal(decimal.getFractionDigits(), range(decimal));
    } else if (type instanceof RangeRestrictedTypeDefinition<?, ?> whole) {
      String name =
          INTEGERS.entrySet().stream()
              .filter(each -> each.getKey().isInstance(type))
              .findFirst()
              .orElseThrow()
              .getValue();
      int bits = Integer.parseInt(name.substring(name.indexOf('t') + 1));
      return new LeafType.Whole(name.startsWith("int"), bits, range(whole));
    } else if (type instanceof EnumTypeDefinition enumeration) {
      Map<String, Integer> values = new LinkedHashMap<>();
      enumeration.getValues().forEach(pair -> values.put(pair.getName(), pair.getValue()));
      return new LeafType.Enumeration(Collections.unmodifiableMap(values));
    } else if (type instanceof BitsTypeDefinition bits) {
      return new LeafType.Bits(
          bits.getBits().stream()
              .sorted(Comparator.comparing(BitsTypeDefinition.Bit::getPosition))
              .map(BitsTypeDefinition.Bit::getName)
              .toList());
    } else if (type instanceof IdentityrefTypeDefinition identityref) {
      return identities.type(identityref);
    } else if (type instanceof InstanceIdentifierTypeDefinition pointer) {
      return new LeafType.InstanceIdentifier(pointer.requireInstance());
    }
    return type instanceof BooleanTypeDefinition ? new LeafType.Bool() : new LeafType.Empty();
  }

  /** The form of the nearest typedef on the way that has one. */
  private @Nullable CanonicalForm form(StringTypeDefinition type) {
    for (StringTypeDefinition at = type; at != null; at = at.getBaseType()) {
      CanonicalForm form = linked.canonicalForm(at.getQName());
      if (form != null) {
        return form;
      }
    }
    return null;
  }

  /** Each typedef on the way adds its patterns. */
  private List<LeafType.Match> matches(StringTypeDefinition type) {
    Set<LeafType.Match> all = new LinkedHashSet<>();
    for (StringTypeDefinition at = type; at != null; at = at.getBaseType()) {
      for (PatternConstraint pattern : at.getPatternConstraints()) {
        String message = Linked.oneLine(pattern.getErrorMessage());
        regex(pattern)
            .map(regex -> new LeafType.Match(regex, pattern.getModifier().isPresent(), message))
            .ifPresent(all::add);
      }
    }
    return List.copyOf(all);
  }

  private Optional<Regex> regex(PatternConstraint pattern) {
    SourceFile file = linked.fileOf((EffectiveStatement<?, ?>) pattern);
    String text = pattern.getRegularExpressionString();
    return patterns.computeIfAbsent(
        file.name() + " " + text,
        key -> {
          try {
            Regex regex = file.regex(text);
            states.spend(regex.size());
            return Optional.of(regex);
          } catch (Misfit misfit) {
            warnings.add(
                file.fileName(),
                "the pattern " + Misfit.quote(text) + " is not checked: " + misfit.reason());
            return Optional.empty();
          }
        });
  }

  private static LeafType.@Nullable Bounds length(LengthRestrictedTypeDefinition<?> type) {
    return type.getLengthConstraint().map(c -> bounds(c.getAllowedRanges(), c)).orElse(null);
  }

  private static LeafType.Bounds range(RangeRestrictedTypeDefinition<?, ?> type) {
    RangeConstraint<?> range = type.getRangeConstraint().orElseThrow();
    return bounds(range.getAllowedRanges(), range);
  }

  private static LeafType.Bounds bounds(RangeSet<?> allowed, ConstraintMetaDefinition constraint) {
    return new LeafType.Bounds(
        allowed.asRanges().stream()
            .map(
                range ->
                    new LeafType.Bounds.Span(
                        new BigDecimal(range.lowerEndpoint().toString()),
                        new BigDecimal(range.upperEndpoint().toString())))
            .toList(),
        Linked.oneLine(constraint.getErrorMessage()));
  }
}
