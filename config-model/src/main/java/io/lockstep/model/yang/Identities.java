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
import org.opendaylight.yangtools.yang.model.api.IdentitySchemaNode;
import org.opendaylight.yangtools.yang.model.api.Module;
import org.opendaylight.yangtools.yang.model.api.type.IdentityrefTypeDefinition;

/** The identities of all linked modules, imported ones too. */
final class Identities {
  private final Linked linked;
  private final Budget derivations = new Budget(Limits.MODEL_TABLES, "derivations of identities");
  private final Map<Value.Identity, Set<Value.Identity>> ancestors = new TreeMap<>();
  private final Map<String, String> prefixOfModule = new HashMap<>();
  private final Map<List<Value.Identity>, LeafType> types = new HashMap<>();

  Identities(Linked linked) {
    this.linked = linked;
    for (Module module : linked.modules()) {
      prefixOfModule.put(module.getName(), module.getPrefix());
      for (IdentitySchemaNode identity : module.getIdentities()) {
        Set<Value.Identity> bases = new HashSet<>();
        addBases(identity, bases);
        derivations.spend(bases.size());
        ancestors.put(value(identity), Set.copyOf(bases));
      }
    }
  }

  Map<Value.Identity, Set<Value.Identity>> ancestors() {
    return ancestors;
  }

  LeafType type(IdentityrefTypeDefinition type) {
    return types.computeIfAbsent(
        type.getIdentities().stream().map(this::value).sorted().toList(), this::derivedFrom);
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

  private void addBases(IdentitySchemaNode identity, Set<Value.Identity> found) {
    for (IdentitySchemaNode base : identity.getBaseIdentities()) {
      if (found.add(value(base))) {
        addBases(base, found);
      }
    }
  }

  private Value.Identity value(IdentitySchemaNode identity) {
    return new Value.Identity(
        linked.moduleOf(identity.getQName()), identity.getQName().getLocalName().intern());
  }
}
