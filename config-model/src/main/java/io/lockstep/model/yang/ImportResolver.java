package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Follows imports and includes to the files that the implemented modules need, and reports missing,
 * unreadable and conflicting files.
 */
final class ImportResolver {
  private final ModuleCatalog catalog;
  private final CompileErrors errors;
  private final CompileWarnings warnings;
  private final boolean takesFirstTwin;
  private final Set<SourceFile> needed = new TreeSet<>(Comparator.comparing(SourceFile::fileName));
  private final Queue<SourceFile> unvisited = new ArrayDeque<>();
  private final Map<Statement, SourceFile> dependencies = new HashMap<>();
  private final Set<ModelSource.File> unusable = new LinkedHashSet<>();
  private final Map<String, List<String>> missing = new TreeMap<>();
  private final Map<String, List<Statement>> imported = new TreeMap<>();
  private final Set<String> implemented = new TreeSet<>();
  private final Set<Statement> ignored = new HashSet<>();
  private final Set<String> leftOut = new TreeSet<>();

  /**
   * @param takesFirstTwin whether of two differing files with one name and revision the first
   *     counts, as in a model that was stored in format 1
   */
  ImportResolver(
      ModuleCatalog catalog,
      ModelSource source,
      boolean takesFirstTwin,
      CompileErrors errors,
      CompileWarnings warnings)
      throws BadInput {
    this.catalog = catalog;
    this.errors = errors;
    this.warnings = warnings;
    this.takesFirstTwin = takesFirstTwin;
    implemented.addAll(asked(source));
    source.getLeftOutList().forEach(out -> leftOut.add(out.getModule()));
    implemented.removeAll(leftOut);
    for (String name : implemented) {
      if (find(name, "", name) == null && catalog.unreadable(name).isEmpty()) {
        throw new BadInput("no file holds the module " + ErrorText.quote(name));
      }
    }
    while (!unvisited.isEmpty()) {
      visit(unvisited.remove());
    }
    missing.forEach(this::reportMissing);
    Set<String> present = modules().keySet();
    for (int known = -1; known < implemented.size(); ) {
      known = implemented.size();
      for (SourceFile file : needed) {
        if (implemented.contains(file.module())) {
          file.changedModules().filter(present::contains).forEach(implemented::add);
        }
      }
    }
  }

  Collection<SourceFile> needed() {
    return needed;
  }

  /** The needed files, with the unreadable and conflicting files of the same modules. */
  List<ModelSource.File> involved() {
    Set<ModelSource.File> files = new TreeSet<>(Comparator.comparing(ModelSource.File::getName));
    needed.forEach(file -> files.add(file.source()));
    files.addAll(unusable);
    return List.copyOf(files);
  }

  /** The selected modules, and the modules whose nodes they augment or deviate. */
  Set<String> implemented() {
    return implemented;
  }

  /** The latest needed revision of each module, by name. */
  Map<String, SourceFile> modules() {
    Map<String, SourceFile> latest = new TreeMap<>();
    for (SourceFile file : needed) {
      if (file.isModule()) {
        latest.merge(file.name(), file, (a, b) -> a.revision().compareTo(b.revision()) < 0 ? b : a);
      }
    }
    return latest;
  }

  /** The file that an import or an include stands for. */
  SourceFile fileFor(Statement dependency) {
    return requireNonNull(dependencies.get(dependency));
  }

  /** Whether a statement is a deviation or an augment of a module that the model lacks. */
  boolean ignores(Statement statement) {
    return ignored.contains(statement);
  }

  /** A module's file and, after it, all its submodules. */
  List<SourceFile> parts(SourceFile module) {
    List<SourceFile> parts = new ArrayList<>(List.of(module));
    for (int i = 0; i < parts.size(); i++) {
      for (Statement include : parts.get(i).root().all("include")) {
        SourceFile part = fileFor(include);
        if (parts.stream().noneMatch(known -> known.name().equals(part.name()))) {
          parts.add(part);
        }
      }
    }
    return parts;
  }

  /** The modules that cannot be compiled without a module. */
  List<String> dependentsOf(String module) {
    return imported.getOrDefault(module, List.of()).stream()
        .filter(statement -> !statement.file().canDoWithout(statement))
        .map(statement -> statement.file().module())
        .toList();
  }

  private Collection<String> asked(ModelSource source) throws BadInput {
    SortedSet<String> modules = catalog.modules();
    if (modules.isEmpty() && source.getModulesCount() == 0) {
      throw new BadInput("the files hold no module");
    }
    List<String> unknown =
        source.getModulesList().stream()
            .filter(name -> !modules.contains(name) && !StandardModules.NAMES.contains(name))
            .map(n -> "no file holds the module " + ErrorText.quote(n) + TypoHints.hint(n, modules))
            .toList();
    if (!unknown.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, unknown);
    }
    return source.getModulesCount() == 0 ? modules : source.getModulesList();
  }

  private void visit(SourceFile file) {
    if (file.oddSpaceLine() > 0) {
      warnings.add(
          file.fileName() + ":" + file.oddSpaceLine(),
          "a no-break or other unusual space is read as a space");
    }
    for (Statement statement : file.root().children) {
      if (statement.is("import") || statement.is("include")) {
        resolve(file, statement);
      }
    }
  }

  private void resolve(SourceFile user, Statement dependency) {
    String name = dependency.argument;
    boolean imports = dependency.is("import");
    String revision = dependency.text("revision-date");
    boolean absent = leftOut.contains(name) || !catalog.holds(name);
    if (imports && absent && user.canDoWithout(dependency)) {
      ignored.addAll(user.usersOf(dependency));
      warnings.add(
          dependency.place(),
          "the model lacks " + name + ", which only extensions, RPCs or deviations name");
      return;
    }
    SourceFile found = find(name, revision, imports ? name : user.module());
    if (imports) {
      imported.computeIfAbsent(name, n -> new ArrayList<>()).add(dependency);
    }
    if (found == null) {
      if (catalog.unreadable(name).isEmpty()) {
        String what = (imports ? "imports the module " : "includes the submodule ") + name;
        missing.computeIfAbsent(what, w -> new ArrayList<>()).add(user.name());
      }
      return;
    }
    dependencies.put(dependency, found);
    if (imports ? !found.isModule() : found.isModule() || !found.module().equals(user.module())) {
      String is = imports ? " is a submodule" : " is no submodule of " + user.module();
      errors.add(user.module(), new StatementError(dependency, name + is));
    } else if (!revision.isEmpty() && !revision.equals(found.revision())) {
      warnings.add(
          dependency.place(),
          "no file holds %s@%s, so %s is used".formatted(name, revision, found.fileName()));
    }
  }

  /** Finds the file of a revision, or else the latest, and adds it to the needed files. */
  private @Nullable SourceFile find(String name, String revision, String module) {
    List<SourceFile> revisions = catalog.revisions(name);
    SourceFile found =
        revisions.stream()
            .filter(file -> file.revision().equals(revision) && !revision.isEmpty())
            .findFirst()
            .orElse(catalog.latest(name));
    // An unreadable file may be the very revision that is meant.
    if (found == null || !takesFirstTwin) {
      for (ModuleCatalog.Unreadable broken : catalog.unreadable(name)) {
        unusable.add(broken.file());
        errors.add(CompileErrors.Cause.UNREADABLE, module, broken.reason());
      }
    }
    if (found != null && needed.add(found)) {
      unvisited.add(found);
      revisions.forEach(other -> checkTwin(found, other));
    }
    return found;
  }

  private void checkTwin(SourceFile file, SourceFile other) {
    if (!takesFirstTwin
        && !other.equals(file)
        && other.revision().equals(file.revision())
        && !other.saysTheSameAs(file)) {
      // Report identical copies of the first file too, since the suggested --exclude may have to
      // drop them all.
      for (SourceFile each : catalog.revisions(file.name())) {
        if (each.revision().equals(file.revision())) {
          unusable.add(each.source());
          errors.addTwins(file, each);
        }
      }
      errors.add(
          CompileErrors.Cause.TWINS,
          file.module(),
          "%s: %s is also in %s, with the same revision and other content"
              .formatted(other.fileName(), file.name(), file.fileName()));
    }
  }

  /** Reports a missing module in one line, however many modules need it. */
  private void reportMissing(String what, List<String> users) {
    SourceFile first = requireNonNull(catalog.latest(users.get(0)));
    String text =
        "%s: %s %s, which no file holds%s"
            .formatted(
                first.fileName(),
                first.name(),
                what,
                users.size() == 1 ? "" : " (and so do " + (users.size() - 1) + " more)");
    for (String user : users) {
      errors.add(
          CompileErrors.Cause.MISSING,
          requireNonNull(catalog.latest(user)).module(),
          user + " " + what + ", which no file holds",
          text);
    }
  }
}
