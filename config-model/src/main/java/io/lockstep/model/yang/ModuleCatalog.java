package io.lockstep.model.yang;

import com.google.common.collect.Sets;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All files of the given folders, parsed and indexed by the name of their module or submodule. */
final class ModuleCatalog {
  private static final Pattern HEADER =
      Pattern.compile("(?m)^\\s*(sub)?module\\s+[\"']?([\\w.-]+)[\"']?\\s*\\{");

  /** A file that the parser refused. */
  record Unreadable(ModelSource.File file, boolean isModule, String reason) {}

  // The latest revision of each name comes first.
  private final Map<String, List<SourceFile>> byName = new TreeMap<>();
  private final Map<String, List<Unreadable>> unreadable = new TreeMap<>();

  ModuleCatalog(List<ModelSource.File> files) throws BadInput {
    if (files.isEmpty()) {
      throw new BadInput("the model has no YANG files");
    }
    Set<String> fileNames = new HashSet<>();
    for (ModelSource.File file : files) {
      if (!fileNames.add(file.getName())) {
        throw new BadInput("two files are named " + ErrorText.quote(file.getName()));
      }
      add(file);
    }
    for (String name : StandardModules.NAMES) {
      if (!holds(name)) {
        add(StandardModules.file(name));
      }
    }
  }

  /** The names of the modules, readable or not, without those that Lockstep supplies. */
  SortedSet<String> modules() {
    SortedSet<String> names = new TreeSet<>();
    byName.forEach(
        (name, files) -> {
          if (files.get(0).isModule() && !StandardModules.isSupplied(files.get(0).fileName())) {
            names.add(name);
          }
        });
    unreadable.forEach(
        (name, files) -> {
          if (files.get(0).isModule) {
            names.add(name);
          }
        });
    return names;
  }

  /** The files of a module or submodule, the latest revision first. */
  List<SourceFile> revisions(String name) {
    return byName.getOrDefault(name, List.of());
  }

  boolean holds(String name) {
    return byName.containsKey(name) || unreadable.containsKey(name);
  }

  @Nullable SourceFile latest(String name) {
    return revisions(name).stream().findFirst().orElse(null);
  }

  List<Unreadable> unreadable(String name) {
    return unreadable.getOrDefault(name, List.of());
  }

  /**
   * Forgets the files that match, by their module's name and their own, wherever another file holds
   * the same module. Returns whether any matched.
   *
   * @param implementable loses the modules that only such files hold
   */
  boolean avoid(BiPredicate<String, String> matches, Set<String> implementable) {
    boolean any = false;
    for (String name : Sets.union(byName.keySet(), unreadable.keySet())) {
      List<SourceFile> parsed = byName.getOrDefault(name, new ArrayList<>());
      List<Unreadable> broken = unreadable.getOrDefault(name, new ArrayList<>());
      long matching =
          Stream.concat(
                  parsed.stream().map(SourceFile::fileName),
                  broken.stream().map(each -> each.file.getName()))
              .filter(file -> matches.test(name, file))
              .count();
      any |= matching > 0;
      if (matching == parsed.size() + broken.size()) {
        implementable.remove(name);
      } else {
        parsed.removeIf(file -> matches.test(name, file.fileName()));
        broken.removeIf(each -> matches.test(name, each.file.getName()));
      }
    }
    byName.values().removeIf(List::isEmpty);
    unreadable.values().removeIf(List::isEmpty);
    return any;
  }

  /**
   * Removes a module's revisions that are later than a version. Returns whether a file has that
   * version.
   */
  boolean prefer(String module, String version) {
    for (SourceFile file : revisions(module)) {
      if (file.revision().equals(version)
          || file.extension("openconfig-version").filter(version::equals).isPresent()) {
        revisions(module).removeIf(other -> other.revision().compareTo(file.revision()) > 0);
        return true;
      }
    }
    return false;
  }

  /**
   * The module for a name in Capabilities: a module's, a submodule's, or {@code namespace:name}.
   */
  @Nullable String moduleCalled(String advertised) {
    String name = advertised.substring(advertised.lastIndexOf(':') + 1);
    SourceFile file = latest(name);
    return file != null ? file.module() : unreadable.containsKey(name) ? name : null;
  }

  private void add(ModelSource.File text) {
    try {
      SourceFile file = new SourceFile(text);
      List<SourceFile> revisions = byName.computeIfAbsent(file.name(), name -> new ArrayList<>());
      revisions.add(file);
      revisions.sort(Comparator.comparing(SourceFile::revision).reversed());
    } catch (BadInput bad) {
      Matcher header = HEADER.matcher(text.getText());
      boolean named = header.find();
      unreadable
          .computeIfAbsent(named ? header.group(2) : nameOf(text.getName()), n -> new ArrayList<>())
          .add(new Unreadable(text, !named || header.group(1) == null, bad.reasons().get(0)));
    }
  }

  /** The module that a file's name promises, as in {@code folder/module@2020-01-01.yang}. */
  private static String nameOf(String fileName) {
    return fileName
        .substring(fileName.lastIndexOf('/') + 1)
        .replaceFirst("(?i)(@[\\d-]+)?\\.yang$", "");
  }
}
