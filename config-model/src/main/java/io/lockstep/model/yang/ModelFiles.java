package io.lockstep.model.yang;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.input.TextFiles;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads folders of YANG. */
public final class ModelFiles {
  /** Matches what to strip from a SONiC template: the branch for its CVL validator, and tags. */
  private static final Pattern SONIC_VALIDATOR_ONLY =
      Pattern.compile(
          "(?s)\\{% if yang_model_type == \"cvl\" %}.*?\\{% (else|endif) %}|\\{% endif %}");

  private ModelFiles() {}

  /**
   * Every {@code .yang} file in a folder and below it, hidden ones aside, in the order of their
   * names and as clean text.
   *
   * @param modules those to implement, or none for all
   */
  public static ModelSource read(Path folder, List<String> modules) throws BadInput {
    return read(folder, modules, null);
  }

  /** Like {@link #read(Path, List)}, with the code page of files that are not Unicode. */
  public static ModelSource read(Path folder, List<String> modules, @Nullable Charset codePage)
      throws BadInput {
    return ModelSource.newBuilder()
        .addAllModules(new TreeSet<>(modules))
        .addAllFiles(read(List.of(folder), codePage))
        .build();
  }

  /** The files of several folders, each named from the folder that holds them all. */
  public static List<ModelSource.File> read(List<Path> folders, @Nullable Charset codePage)
      throws BadInput {
    Set<Path> paths = new TreeSet<>();
    Path base = folders.get(0).toAbsolutePath().normalize();
    for (Path folder : folders) {
      paths.addAll(list(folder));
      while (base.getParent() != null && !folder.toAbsolutePath().normalize().startsWith(base)) {
        base = base.getParent();
      }
    }
    String remedy = " to choose from; name the folders of one release and one kind of device";
    if (paths.size() > Limits.FOLDER_FILES) {
      throw new BadInput("the folders are " + Limits.over(Limits.FOLDER_FILES, "files") + remedy);
    } else if (paths.stream().mapToLong(path -> path.toFile().length()).sum()
        > Limits.FOLDER_BYTES) {
      throw new BadInput(
          "the folders are " + Limits.overBytes(Limits.FOLDER_BYTES, "of YANG") + remedy);
    }
    List<ModelSource.File> files = new ArrayList<>();
    Set<Path> seen = new HashSet<>();
    for (Path path : paths) {
      Path relative = base.relativize(path.toAbsolutePath().normalize());
      if (seen.add(relative)) {
        String text = TextFiles.read(path, codePage);
        files.add(
            ModelSource.File.newBuilder()
                .setName(relative.toString().replace(File.separatorChar, '/'))
                .setText(isTemplate(path) ? rendered(text) : text)
                .build());
      }
    }
    return files;
  }

  private static List<Path> list(Path folder) throws BadInput {
    if (!Files.isDirectory(folder)) {
      throw new BadInput(folder + (Files.exists(folder) ? ": not a folder" : ": no such folder"));
    }
    List<Path> files;
    try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      files =
          all.filter(file -> isYang(folder.relativize(file)) && !Files.isDirectory(file))
              .limit(Limits.FOLDER_FILES + 1)
              .toList();
    } catch (IOException | UncheckedIOException e) {
      throw new BadInput(folder + ": cannot be read: " + e.getMessage());
    }
    if (files.isEmpty()) {
      throw new BadInput(folder + ": holds no .yang file");
    }
    return files;
  }

  private static boolean isYang(Path relative) {
    for (Path part : relative) {
      if (part.toString().startsWith(".")) {
        return false;
      }
    }
    return relative.toString().toLowerCase(Locale.ROOT).endsWith(".yang") || isTemplate(relative);
  }

  private static boolean isTemplate(Path file) {
    return file.getFileName() != null
        && file.getFileName().toString().matches("sonic-.*\\.yang\\.j2");
  }

  /** A template of SONiC's as its build fills it in for devices. Each line keeps its number. */
  private static String rendered(String template) {
    return SONIC_VALIDATOR_ONLY
        .matcher(template)
        .replaceAll(part -> part.group().replaceAll("[^\n]", ""));
  }
}
