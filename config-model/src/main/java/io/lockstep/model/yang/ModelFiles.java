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
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers a folder of YANG into what the log keeps of a model. */
public final class ModelFiles {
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

  /** Likewise, with the code page of files that are not Unicode. */
  public static ModelSource read(Path folder, List<String> modules, @Nullable Charset codePage)
      throws BadInput {
    if (!Files.isDirectory(folder)) {
      throw new BadInput(folder + (Files.exists(folder) ? ": not a folder" : ": no such folder"));
    }
    ModelSource.Builder source = ModelSource.newBuilder().addAllModules(new TreeSet<>(modules));
    long size = 0;
    for (Path file : list(folder)) {
      String text = TextFiles.read(file, codePage);
      size += text.length();
      if (size > Limits.MODEL_BYTES) {
        throw new BadInput(folder + ": " + Limits.overBytes(Limits.MODEL_BYTES, "of YANG"));
      }
      String name = folder.relativize(file).toString().replace(File.separatorChar, '/');
      source.addFilesBuilder().setName(name).setText(text);
    }
    return source.build();
  }

  private static List<Path> list(Path folder) throws BadInput {
    List<Path> files;
    try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      files =
          all.filter(file -> isYang(folder.relativize(file)) && !Files.isDirectory(file))
              .limit(Limits.MODEL_FILES + 1)
              .sorted()
              .toList();
    } catch (IOException | UncheckedIOException e) {
      throw new BadInput(folder + ": cannot be read: " + e.getMessage());
    }
    if (files.isEmpty()) {
      throw new BadInput(folder + ": holds no .yang file");
    }
    if (files.size() > Limits.MODEL_FILES) {
      throw new BadInput(folder + ": " + Limits.over(Limits.MODEL_FILES, "files in a model"));
    }
    return files;
  }

  private static boolean isYang(Path relative) {
    for (Path part : relative) {
      if (part.toString().startsWith(".")) {
        return false;
      }
    }
    return relative.toString().toLowerCase(Locale.ROOT).endsWith(".yang");
  }
}
