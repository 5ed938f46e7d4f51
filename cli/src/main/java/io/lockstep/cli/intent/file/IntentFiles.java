package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileErrors;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.files.NodeShapes;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds intent files and reads their intents. A file holds one, a list, or one in each document.
 */
public final class IntentFiles {
  private static final Pattern EXTENSION = Pattern.compile("(?i)\\.(ya?ml|json)$");

  private IntentFiles() {}

  /**
   * Replaces each folder with the YAML and JSON files in and below it, in the order of their names.
   * Hidden files and folders are left out, and no file is listed twice.
   *
   * @param variables the variables files, which may lie in those folders
   */
  public static List<Path> find(List<Path> given, List<Path> variables)
      throws BadInput, IOException {
    Set<Path> seen = new HashSet<>();
    Set<Path> skipped = new HashSet<>();
    variables.forEach(file -> skipped.add(identity(file)));
    List<Path> files = new ArrayList<>();
    for (Path one : given) {
      List<Path> found = List.of(one);
      if (Files.isDirectory(one)) {
        found = below(one).stream().filter(file -> !skipped.contains(identity(file))).toList();
      }
      if (found.isEmpty()) {
        throw new BadInput(one + ": the folder has no intent files (.yaml, .yml or .json)");
      }
      found.stream().filter(file -> seen.add(identity(file))).forEach(files::add);
    }
    return files;
  }

  /** Reports the errors of all files together. */
  public static List<IntentDefinition> read(List<InputFile> files) throws BadInput {
    Map<String, IntentDefinition> byName = new LinkedHashMap<>();
    List<String> reasons = new ArrayList<>();
    for (InputFile file : files) {
      try {
        for (IntentDefinition intent : read(file)) {
          IntentDefinition earlier = byName.putIfAbsent(intent.name(), intent);
          if (earlier != null) {
            reasons.add(
                "%s: the intent '%s' is already defined at %s"
                    .formatted(intent.source(), intent.name(), earlier.source()));
          }
        }
      } catch (BadInput bad) {
        reasons.addAll(bad.reasons());
      }
    }
    if (!reasons.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, reasons.stream().limit(Limits.ERRORS).toList());
    }
    return List.copyOf(byName.values());
  }

  private static List<IntentDefinition> read(InputFile file) throws BadInput {
    List<IntentDefinition> intents = new ArrayList<>();
    FileErrors errors = new FileErrors(file.name());
    errors.check(
        () -> {
          for (FileNode document : file.documents()) {
            for (FileNode one : NodeShapes.list(document)) {
              errors.check(() -> intents.add(new IntentDefinition(file, one, errors)));
            }
          }
        });
    errors.throwIfAny();
    if (intents.isEmpty()) {
      throw new BadInput(
          file.name() + ": it holds no intent; 'lockstep intent remove' takes an intent away");
    }
    return intents;
  }

  private static List<Path> below(Path folder) throws IOException {
    List<Path> files = new ArrayList<>();
    Files.walkFileTree(
        folder,
        Set.of(FileVisitOption.FOLLOW_LINKS),
        Integer.MAX_VALUE,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
            return isHidden(inner) && !inner.equals(folder)
                ? FileVisitResult.SKIP_SUBTREE
                : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (!isHidden(file) && EXTENSION.matcher(file.toString()).find()) {
              files.add(file);
            }
            return FileVisitResult.CONTINUE;
          }
        });
    Collections.sort(files);
    return files;
  }

  private static boolean isHidden(Path path) {
    return String.valueOf(path.getFileName()).startsWith(".");
  }

  private static Path identity(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException reportedWhenItIsRead) {
      return file;
    }
  }
}
