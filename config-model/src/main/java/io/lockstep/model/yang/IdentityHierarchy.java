package io.lockstep.model.yang;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The identities of all linked modules, imported ones too. */
final class IdentityHierarchy {
  private final DefinitionResolver definitions;
  private final FeatureEvaluator features;
  private final Budget derivations = new Budget(Limits.MODEL_TABLES, "derivations of identities");
  private final Map<Value.Identity, Set<Value.Identity>> ancestors = new TreeMap<>();
  private final Map<String, String> prefixOfModule = new HashMap<>();
  private final Map<List<Value.Identity>, LeafType> types = new HashMap<>();

  IdentityHierarchy(
      ImportResolver sources,
      DefinitionResolver definitions,
      FeatureEvaluator features,
      CompileErrors errors) {
    this.definitions = definitions;
    this.features = features;
    sources.modules().forEach((name, file) -> prefixOfModule.put(name, file.root().text("prefix")));
    for (Statement identity : definitions.all("identity")) {
      errors.guard(identity.file().module(), () -> add(identity));
    }
  }

  Map<Value.Identity, Set<Value.Identity>> ancestors() {
    return ancestors;
  }

  LeafType type(Statement identityref) {
    identityref.require("base");
    return types.computeIfAbsent(
        bases(identityref).stream().map(IdentityHierarchy::value).distinct().sorted().toList(),
        this::derivedFrom);
  }

  private void add(Statement identity) {
    Set<Value.Identity> bases = new HashSet<>();
    addBases(identity, bases);
    derivations.spend(bases.size());
    if (bases.contains(value(identity))) {
      throw new StatementError(
          identity, "the identity " + identity.argument + " is derived from itself");
    } else if (features.allow(identity.children)) {
      ancestors.put(value(identity), Set.copyOf(bases));
    }
  }

  private LeafType derivedFrom(List<Value.Identity> bases) {
    Map<String, List<Value.Identity>> spellings = new HashMap<>();
    ancestors.forEach(
        (identity, its) -> {
          if (its.containsAll(bases)) {
            String prefixed = prefixOfModule.get(identity.module()) + ":" + identity.name();
            Stream.of(identity.name(), identity.text(), prefixed)
                .distinct()
                .forEach(
                    text -> spellings.computeIfAbsent(text, t -> new ArrayList<>(1)).add(identity));
          }
        });
    derivations.spend(spellings.size() + ancestors.size() / 100);
    spellings.replaceAll((text, identities) -> List.copyOf(identities));
    return new LeafType.Identityref(
        bases.stream().map(Value::text).collect(Collectors.joining(" and ")),
        Map.copyOf(spellings));
  }

  private void addBases(Statement identity, Set<Value.Identity> found) {
    for (Statement base : bases(identity)) {
      if (features.allowBase(base) && found.add(value(base))) {
        addBases(base, found);
      }
    }
  }

  private List<Statement> bases(Statement derived) {
    return derived.all("base").stream()
        .map(base -> definitions.find("identity", base.argument, base))
        .toList();
  }

  private static Value.Identity value(Statement identity) {
    return new Value.Identity(identity.file().module(), identity.argument.intern());
  }
}
