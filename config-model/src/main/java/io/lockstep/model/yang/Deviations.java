package io.lockstep.model.yang;

import java.util.List;
import java.util.Set;

/** Edits a node's properties, as a {@code deviate} or a {@code refine} says. */
final class Deviations {
  /** The properties that a node may have several of. A new one is added, and replaces none. */
  private static final Set<String> REPEATED = Set.of("must", "unique");

  private Deviations() {}

  static void refine(LinkedNode target, Statement refine) {
    target.edit(
        old -> !old.is("must") && !old.isExtension() && refine.first(old.keyword) != null,
        refine.children);
  }

  static void apply(LinkedNode target, Statement deviate, CompileWarnings warnings) {
    switch (deviate.argument) {
      case "not-supported" -> target.removed = true;
      case "add" -> deviate.children.forEach(added -> add(target, added, warnings));
      case "delete" -> deviate.children.forEach(deleted -> delete(target, deleted, warnings));
      case "replace" -> replace(target, deviate, warnings);
      default -> throw deviate.badArgument("not-supported, add, replace or delete");
    }
  }

  private static void add(LinkedNode target, Statement added, CompileWarnings warnings) {
    boolean joins =
        REPEATED.contains(added.keyword)
            || added.isExtension()
            || (added.is("default") && target.is("leaf-list"));
    Statement old = joins ? null : target.property(added.keyword);
    if (old != null && !old.argument.equals(added.argument)) {
      warnings.add(
          added.place(), "the node has a " + added.keyword + " already, so it is replaced");
    }
    target.edit(each -> each.equals(old), List.of(added));
  }

  private static void replace(LinkedNode target, Statement deviate, CompileWarnings warnings) {
    for (Statement each : deviate.children) {
      if (REPEATED.contains(each.keyword)) {
        warnings.add(
            each.place(),
            "YANG cannot replace a %s, so this one takes the place of all that the node has"
                .formatted(each.keyword));
      }
    }
    target.edit(old -> deviate.first(old.keyword) != null, deviate.children);
  }

  private static void delete(LinkedNode target, Statement deleted, CompileWarnings warnings) {
    int before = target.properties.size();
    String text = deleted.argument;
    target.edit(old -> old.is(deleted.keyword) && old.argument.equals(text), List.of());
    if (target.properties.size() == before && !deleted.isExtension() && !deleted.is("units")) {
      warnings.add(deleted.place(), "the node has no such " + deleted.keyword + " to delete");
    }
  }
}
