package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.model.api.source.SourceDependency;

/** The files of a model that its implemented modules need, checked for what is missing. */
final class Sources {
  // The latest revision of each name comes first.
  private final Map<String, List<SourceFile>> byName = new TreeMap<>();
  private final Map<String, SourceFile> byFileName = new HashMap<>();
  private final Map<String, SourceFile> needed = new TreeMap<>();
  private final Set<String> implemented = new TreeSet<>();
  private final List<String> errors = new ArrayList<>();

  Sources(ModelSource source) throws BadInput {
    if (source.getFilesCount() == 0) {
      throw new BadInput("the model has no YANG files");
    } else if (source.getFilesCount() > Limits.MODEL_FILES) {
      throw new BadInput("the model is " + Limits.over(Limits.MODEL_FILES, "files"));
    } else if (source.getSerializedSize() > Limits.MODEL_BYTES) {
      throw new BadInput("the model is " + Limits.overBytes(Limits.MODEL_BYTES, "of YANG"));
    }
    source.getFilesList().forEach(this::add);
    // With --module, a broken file that nobody needs does no harm.
    List<String> unreadable = List.copyOf(errors);
    errors.clear();
    select(source.getModulesList());
    if (!errors.isEmpty() || source.getModulesCount() == 0) {
      errors.addAll(0, unreadable);
    }
    if (!errors.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, errors.stream().limit(Limits.ERRORS).toList());
    }
  }

  Collection<SourceFile> needed() {
    return needed.values();
  }

  /** Those asked for, and those whose nodes they augment or deviate. */
  Set<String> implemented() {
    return implemented;
  }

  /** The latest revision of a module or submodule. */
  @Nullable SourceFile named(String name) {
    List<SourceFile> revisions = byName.get(name);
    return revisions == null ? null : revisions.get(0);
  }

  @Nullable SourceFile inFile(String fileName) {
    return byFileName.get(fileName);
  }

  private void add(ModelSource.File text) {
    try {
      SourceFile file = SourceFile.parse(text);
      if (byFileName.putIfAbsent(file.fileName(), file) != null) {
        throw new BadInput("two files are named " + Misfit.quote(file.fileName()));
      }
      List<SourceFile> revisions = byName.computeIfAbsent(file.name(), name -> new ArrayList<>());
      for (SourceFile other : revisions) {
        if (other.revision().equals(file.revision()) && !other.root().equals(file.root())) {
          throw new BadInput(
              "%s: %s is also in %s, with the same revision and other content"
                  .formatted(file.fileName(), file.name(), other.fileName()));
        }
      }
      revisions.add(file);
      revisions.sort(Comparator.comparing(SourceFile::revision).reversed());
    } catch (BadInput bad) {
      errors.addAll(bad.reasons());
    }
  }

  private void select(List<String> asked) {
    List<String> modules =
        byName.keySet().stream().filter(name -> requireNonNull(named(name)).isModule()).toList();
    if (modules.isEmpty()) {
      errors.add("the files hold no module");
    }
    for (String name : asked.isEmpty() ? modules : asked) {
      if (modules.contains(name)) {
        implemented.add(name);
        need(requireNonNull(named(name)));
      } else {
        errors.add("no file holds the module " + Misfit.quote(name) + Spelling.hint(name, modules));
      }
    }
    for (int known = -1; known < implemented.size(); ) {
      known = implemented.size();
      for (SourceFile file : needed.values()) {
        if (implemented.contains(file.module())) {
          file.changedModules().forEach(implemented::add);
        }
      }
    }
  }

  private void need(SourceFile file) {
    if (needed.putIfAbsent(file.name() + "@" + file.revision(), file) == null) {
      file.info().imports().forEach(module -> need(file, "imports the module", module));
      file.info().includes().forEach(part -> need(file, "includes the submodule", part));
    }
  }

  private void need(SourceFile by, String verb, SourceDependency dependency) {
    String name = dependency.name().getLocalName();
    String revision = Objects.toString(dependency.revision(), "");
    for (SourceFile file : byName.getOrDefault(name, List.of())) {
      if (revision.isEmpty() || revision.equals(file.revision())) {
        need(file);
        return;
      }
    }
    errors.add(
        "%s: %s %s %s%s, which no file holds"
            .formatted(
                by.fileName(), by.name(), verb, name, revision.isEmpty() ? "" : "@" + revision));
  }
}
