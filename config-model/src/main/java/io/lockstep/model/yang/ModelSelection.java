package io.lockstep.model.yang;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses from a vendor's folders the modules to implement, and keeps only the files that they
 * need.
 *
 * @param modules names or globs; none for all
 * @param excluded globs for a module, a file or a folder. What they match is not implemented, and
 *     is imported only where no other file will do.
 * @param advertised the modules that a device names, each with its version or an empty one; null if
 *     no device was asked
 */
public record ModelSelection(
    List<String> modules, List<String> excluded, @Nullable Map<String, String> advertised) {
  /** Files that are larger together are stored without their prose. */
  private static final int VERBATIM_BYTES = 16 << 20;

  /** SR Linux's modules of commands, whose tree repeats the names of the configuration. */
  private static final String SR_LINUX_TOOLS = "srl_nokia-tools-*";

  /**
   * @param notes receives a line for each choice that the options left open
   */
  public ModelSource select(List<ModelSource.File> files, Consumer<String> notes) throws BadInput {
    ModuleCatalog catalog = new ModuleCatalog(files);
    SortedSet<String> all = catalog.modules();
    SortedSet<String> chosen = new TreeSet<>(all);
    for (String glob : excluded) {
      Predicate<String> matches = matcher("*/" + glob.replaceAll("^\\./|/$", "") + "/*");
      if (!catalog.avoid(
          (name, file) -> matches.test("/" + name + "/") || matches.test("/" + file + "/"),
          chosen)) {
        throw new BadInput(
            "--exclude " + ErrorText.quote(glob) + " matches no module, file or folder");
      }
    }
    SortedSet<String> asked = new TreeSet<>();
    for (String glob : modules) {
      asked.addAll(matching(glob, all));
    }
    if (advertised != null) {
      asked.addAll(held(advertised, catalog, notes));
    }
    if (!asked.isEmpty()) {
      chosen.retainAll(asked);
    }
    if (modules.stream().noneMatch(glob -> glob.contains("tools"))
        && chosen.removeIf(matcher(SR_LINUX_TOOLS))) {
      notes.accept(SR_LINUX_TOOLS + " describe commands and no configuration, and are left out");
    }
    if (chosen.isEmpty() && !all.isEmpty()) {
      throw new BadInput("no module is left to implement");
    }
    boolean everything = asked.isEmpty() && chosen.equals(all);
    return reduce(
        catalog, ModelSource.newBuilder().addAllModules(everything ? List.of() : chosen).build());
  }

  /**
   * What the log keeps of a source: the files that it needs, with those that Lockstep supplies. Two
   * sources with the same result are the same model.
   */
  public static ModelSource reduce(ModelSource source) throws BadInput {
    return reduce(new ModuleCatalog(source.getFilesList()), source);
  }

  private static ModelSource reduce(ModuleCatalog catalog, ModelSource source) throws BadInput {
    ImportResolver sources =
        new ImportResolver(catalog, source, false, new CompileErrors(), new CompileWarnings());
    List<ModelSource.File> files = sources.involved();
    if (YangCompiler.bytes(files) > VERBATIM_BYTES) {
      Map<String, SourceFile> parsed =
          sources.needed().stream().collect(Collectors.toMap(SourceFile::fileName, file -> file));
      files =
          files.stream()
              .map(
                  file ->
                      Optional.ofNullable(parsed.get(file.getName()))
                          .map(SourceFile::condensed)
                          .orElse(file))
              .toList();
    }
    YangCompiler.checkSize(files);
    ModelSource.Builder reduced = source.toBuilder().clearFiles().addAllFiles(files);
    // Name the modules explicitly, or an older release would implement the supplied ones too.
    if (source.getModulesCount() == 0
        && files.stream().anyMatch(file -> StandardModules.isSupplied(file.getName()))) {
      reduced.addAllModules(catalog.modules());
    }
    return reduced.build();
  }

  private static List<String> matching(String glob, Collection<String> all) throws BadInput {
    List<String> found = all.stream().filter(matcher(glob)).toList();
    if (found.isEmpty()) {
      throw new BadInput(
          "no file holds the module " + ErrorText.quote(glob) + TypoHints.hint(glob, all));
    }
    return found;
  }

  /** The advertised modules that the files hold, each at the device's revision if a file has it. */
  private static List<String> held(
      Map<String, String> advertised, ModuleCatalog catalog, Consumer<String> notes)
      throws BadInput {
    List<String> held = new ArrayList<>();
    SortedSet<String> lacking = new TreeSet<>();
    SortedSet<String> differing = new TreeSet<>();
    advertised.forEach(
        (name, version) -> {
          String module = catalog.moduleCalled(name);
          if (module == null) {
            lacking.add(name);
          } else {
            held.add(module);
            if (!version.isEmpty() && !catalog.prefer(module, version)) {
              differing.add(module + " " + version);
            }
          }
        });
    if (held.isEmpty()) {
      throw new BadInput(
          "no file holds any of the %d modules that the device names%s"
              .formatted(lacking.size(), lacking.isEmpty() ? "" : ", such as " + lacking.first()));
    }
    if (!lacking.isEmpty()) {
      notes.accept("the device names modules that no file holds: " + String.join(", ", lacking));
    }
    if (!differing.isEmpty()) {
      notes.accept("the device has other versions than the files: " + String.join(", ", differing));
    }
    return held;
  }

  /** {@code *} stands for any text, slashes too, and {@code ?} for one character. */
  private static Predicate<String> matcher(String glob) {
    String regex =
        Stream.of(glob.replaceAll("\\*+", "*").split(""))
            .map(c -> c.equals("*") ? ".*" : c.equals("?") ? "." : Pattern.quote(c))
            .collect(Collectors.joining());
    return Pattern.compile(regex).asMatchPredicate();
  }
}
