package io.lockstep.model.yang;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.ValueParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Works out the type of a leaf. Where a leafref is involved, it depends on the leaf's place. */
final class LeafTypeResolver {
  private final DefinitionResolver definitions;
  private final TypeCompiler types;
  private final LeafrefResolver leafrefs;
  private final CompileWarnings warnings;

  /** The types that hold no leafref, and so suit every leaf, by their {@code type} statement. */
  private final Map<Statement, LeafType> shared = new HashMap<>();

  private final Map<LinkedNode, LeafType> referring = new HashMap<>();
  private final Set<String> referredModules = new TreeSet<>();

  LeafTypeResolver(
      DefinitionResolver definitions,
      TypeCompiler types,
      LeafrefResolver leafrefs,
      CompileWarnings warnings) {
    this.definitions = definitions;
    this.types = types;
    this.leafrefs = leafrefs;
    this.warnings = warnings;
  }

  /** The modules that leafrefs have led through so far. */
  Set<String> referredModules() {
    return referredModules;
  }

  LeafType of(LinkedNode leaf) {
    Statement type = statement(leaf);
    LeafType known = shared.get(type);
    if (known != null) {
      return HostBits.keptIfAddress(leaf, known);
    }
    // Store a placeholder type, which ends the recursion if leafrefs lead back to this leaf.
    known = referring.putIfAbsent(leaf, new LeafType.Unknown());
    if (known == null) {
      try {
        known = HostBits.keptIfAddress(leaf, convert(leaf, type, new HashSet<>()));
      } finally {
        referring.remove(leaf);
      }
      if (!shared.containsKey(type)) {
        referring.put(leaf, known);
      }
    }
    return known;
  }

  static Statement statement(LinkedNode leaf) {
    Statement type = leaf.property("type");
    if (type == null) {
      throw new StatementError(leaf.source(), leaf.keyword + " " + leaf.local + " has no type");
    }
    return type;
  }

  private LeafType convert(LinkedNode leaf, Statement type, Set<Statement> openUnions) {
    LeafType known = shared.get(type);
    if (known != null) {
      return known;
    }
    TypeChain chain = TypeChain.of(type, definitions);
    Statement builtIn = chain.builtIn();
    if (builtIn.argument.equals("leafref")) {
      return reference(leaf, chain);
    }
    boolean isUnion = builtIn.argument.equals("union");
    known = isUnion ? union(leaf, builtIn, openUnions) : types.of(chain);
    if (!isUnion || shared.containsKey(builtIn)) {
      shared.put(type, known);
    }
    return known;
  }

  private LeafType union(LinkedNode leaf, Statement type, Set<Statement> open) {
    LeafType known = shared.get(type);
    if (known != null) {
      return known;
    } else if (!open.add(type)) {
      throw new StatementError(type, "the union is a member of itself");
    }
    type.require("type");
    List<LeafType> members = new ArrayList<>();
    for (Statement member : type.all("type")) {
      members.addAll(convert(leaf, member, open).members());
    }
    open.remove(type);
    LeafType union = new LeafType.Union(List.copyOf(members));
    if (ValueParser.builtIns(union).size() > Limits.UNION_MEMBERS) {
      throw new Budget.Spent(Limits.UNION_MEMBERS, "members in a union");
    }
    if (type.all("type").stream().allMatch(shared::containsKey)) {
      shared.put(type, union);
    }
    return union;
  }

  private LeafType reference(LinkedNode leaf, TypeChain chain) {
    Statement path = chain.builtIn().require("path");
    Condition condition = leafrefs.condition(leaf, path);
    LinkedNode target = leafrefs.target(leaf, path);
    LeafType targetType = target == null ? new LeafType.Unknown() : of(target);
    if (target == null || targetType instanceof LeafType.Unknown) {
      warn(leaf, path, "leads to no leaf with a type, so any value is taken");
      return targetType;
    }
    if (leaf.isConfig()) {
      for (LinkedNode at = target; at != null && at.parent != null; at = at.dataParent()) {
        referredModules.add(at.module);
      }
    }
    boolean required = chain.requiresInstance();
    if (required && !target.isConfig()) {
      warn(leaf, path, "leads to state, so only the value's type is checked");
    }
    return new LeafType.Reference(condition, required && target.isConfig(), targetType);
  }

  private void warn(LinkedNode leaf, Statement path, String what) {
    if (leaf.isConfig()) {
      String text = Statement.oneLine(path.argument);
      warnings.add(leaf.path().toString(), "the leafref \"" + text + "\" " + what);
    }
  }
}
