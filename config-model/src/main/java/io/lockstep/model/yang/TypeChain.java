package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The way from a {@code type} statement through its typedefs to a built-in type.
 *
 * @param steps the {@code type} statements on the way; the last names the built-in type
 */
record TypeChain(List<Statement> steps) {
  private static final Set<String> BUILT_IN =
      Set.of(
          ("int8 int16 int32 int64 uint8 uint16 uint32 uint64 decimal64 string boolean enumeration"
                  + " bits binary leafref identityref empty union instance-identifier")
              .split(" "));

  static TypeChain of(Statement type, DefinitionResolver definitions) {
    List<Statement> steps = new ArrayList<>(List.of(type));
    for (Statement at = type; !BUILT_IN.contains(at.argument); steps.add(at)) {
      at = definitions.typedef(at).require("type");
      if (steps.contains(at)) {
        throw new StatementError(type, "the type " + type.argument + " is derived from itself");
      }
    }
    return new TypeChain(steps);
  }

  Statement builtIn() {
    return steps.get(steps.size() - 1);
  }

  /** The typedefs in the chain, the nearest first. */
  List<Statement> typedefs() {
    return steps.stream().skip(1).map(type -> requireNonNull(type.parent)).toList();
  }

  /** The nearest restriction of a kind. */
  @Nullable Statement nearest(String keyword) {
    List<Statement> all = all(keyword);
    return all.isEmpty() ? null : all.get(0);
  }

  /** All restrictions of a kind, the nearest first. */
  List<Statement> all(String keyword) {
    List<Statement> all = new ArrayList<>(0);
    steps.forEach(type -> all.addAll(type.all(keyword)));
    return all;
  }

  boolean requiresInstance() {
    Statement required = nearest("require-instance");
    return required == null || required.asBoolean();
  }
}
