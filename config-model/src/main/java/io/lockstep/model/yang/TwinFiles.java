package io.lockstep.model.yang;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Files that differ under one module name and revision, as a vendor ships for several kinds of
 * hardware. Suggests the {@code --exclude} option that leaves one file for each module.
 */
final class TwinFiles {
  /** A longer option would not fit into a gRPC status beside the errors. */
  private static final int OPTION_LENGTH = 1000;

  /** The file nearest the top folder, and then the one that is named after its module. */
  private static final Comparator<SourceFile> PREFERRED =
      Comparator.comparingLong(
              (SourceFile file) -> file.fileName().chars().filter(c -> c == '/').count())
          .thenComparing(file -> !("/" + file.fileName()).endsWith("/" + file.name() + ".yang"))
          .thenComparing(SourceFile::fileName);

  private final Map<String, Set<SourceFile>> byRevision = new HashMap<>();

  void add(SourceFile file, SourceFile other) {
    byRevision
        .computeIfAbsent(file.name() + "@" + file.revision(), key -> new HashSet<>())
        .addAll(List.of(file, other));
  }

  /** Empty if the option would be too long. */
  Optional<String> excludeOption() {
    List<String> kept =
        byRevision.values().stream()
            .map(twins -> Collections.min(twins, PREFERRED).fileName())
            .toList();
    SortedSet<String> excluded = new TreeSet<>();
    for (Set<SourceFile> twins : byRevision.values()) {
      SourceFile preferred = Collections.min(twins, PREFERRED);
      twins.stream()
          .filter(file -> !file.saysTheSameAs(preferred))
          .forEach(file -> excluded.add(folderOrFile(file.fileName(), kept)));
    }
    return Optional.of("--exclude " + String.join(",", excluded))
        .filter(option -> option.length() <= OPTION_LENGTH);
  }

  /** The file's folder, unless that also holds a file to keep. */
  private static String folderOrFile(String fileName, List<String> kept) {
    String folder = fileName.substring(0, fileName.lastIndexOf('/') + 1);
    return kept.stream().anyMatch(name -> ("/" + name).contains("/" + folder))
        ? fileName
        : folder.substring(0, folder.length() - 1);
  }
}
