package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the grouping, typedef, identity or feature that a name stands for where it is written. */
final class DefinitionResolver {
  private static final Set<String> KINDS = Set.of("grouping", "typedef", "identity", "feature");

  private record Key(String kind, String name) {}

  private final ImportResolver sources;
  private final Map<String, SourceFile> latest;

  /** For each file, the top-level definitions of its whole module. */
  private final Map<SourceFile, Map<Key, Statement>> topLevel = new HashMap<>();

  private final Map<Statement, Statement> resolved = new HashMap<>();

  DefinitionResolver(ImportResolver sources, CompileErrors errors) {
    this.sources = sources;
    latest = sources.modules();
    latest.values().forEach(module -> index(module, errors));
    for (SourceFile file : sources.needed()) {
      if (file.isModule() && !topLevel.containsKey(file)) {
        index(file, errors);
      }
    }
    // The remaining files are other revisions of a submodule, which only other submodules include.
    sources.needed().forEach(f -> topLevel.putIfAbsent(f, topLevel.get(latest.get(f.module()))));
  }

  /** The grouping that a {@code uses} names. */
  Statement grouping(Statement uses) {
    return resolved.computeIfAbsent(uses, user -> find("grouping", user.argument, user));
  }

  /** The typedef that a {@code type} names, which must not be built in. */
  Statement typedef(Statement type) {
    return resolved.computeIfAbsent(type, user -> find("typedef", user.argument, user));
  }

  Statement find(String kind, String name, Statement user) {
    SourceFile file = user.file();
    String module = file.moduleOf(name, user);
    String local = Statement.localPart(name);
    boolean own = module.equals(file.module());
    Statement found = own ? inScope(kind, local, user) : null;
    Map<Key, Statement> top = requireNonNull(topLevel.get(own ? file : imported(file, name)));
    found = found != null ? found : top.get(new Key(kind, local));
    if (found == null) {
      List<String> known =
          top.keySet().stream().filter(key -> key.kind.equals(kind)).map(Key::name).toList();
      throw new StatementError(
          user,
          "%s has no %s %s%s"
              .formatted(module, kind, ErrorText.quote(local), TypoHints.hint(local, known)));
    }
    return found;
  }

  /** The top-level statements of a kind in the latest revision of every module. */
  List<Statement> all(String kind) {
    return latest.values().stream()
        .flatMap(module -> sources.parts(module).stream())
        .flatMap(part -> part.root().all(kind).stream())
        .filter(statement -> !sources.ignores(statement))
        .toList();
  }

  private void index(SourceFile module, CompileErrors errors) {
    Map<Key, Statement> definitions = new HashMap<>();
    for (SourceFile part : sources.parts(module)) {
      topLevel.putIfAbsent(part, definitions);
      for (Statement each : part.root().children) {
        Statement earlier =
            KINDS.contains(each.keyword)
                ? definitions.putIfAbsent(new Key(each.keyword, each.argument), each)
                : null;
        if (earlier != null) {
          String what = "the %s %s is also defined at %s";
          errors.add(
              module.name(),
              new StatementError(
                  each, what.formatted(each.keyword, each.argument, earlier.place())));
        }
      }
    }
  }

  private SourceFile imported(SourceFile file, String name) {
    String prefix = name.substring(0, name.indexOf(':')).strip();
    for (Statement each : file.root().children) {
      if (each.is("import") && each.text("prefix").equals(prefix)) {
        return sources.fileFor(each);
      }
    }
    return file;
  }

  private static @Nullable Statement inScope(String kind, String name, Statement user) {
    for (Statement at = user.parent; at != null && at.parent != null; at = at.parent) {
      for (Statement each : at.children) {
        if (each.is(kind) && each.argument.equals(name)) {
          return each;
        }
      }
    }
    return null;
  }
}
