package io.lockstep.cli.intent.file;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.FileNode;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/** Each target's variables, from all files. A later file wins over an earlier one. */
final class Variables {
  private static final int WARNINGS_SHOWN = 5;

  private final Map<String, List<FileNode.Mapping>> layersByTarget = new HashMap<>();
  private final List<String> unmatched = new ArrayList<>();

  Variables(List<VariablesFile> files, SortedMap<String, TargetSpec> fleet) {
    for (VariablesFile file : files) {
      for (VariablesFile.Layer layer : file.layers()) {
        List<String> names =
            Selectors.named(fleet, layer.target()).stream()
                .filter(
                    name -> Selectors.has(Objects.requireNonNull(fleet.get(name)), layer.labels()))
                .toList();
        if (names.isEmpty() && !layer.source().isEmpty()) {
          unmatched.add(layer.source() + ": " + noMatch(layer));
        }
        for (String name : names) {
          layersByTarget.computeIfAbsent(name, unused -> new ArrayList<>()).add(layer.values());
        }
      }
    }
  }

  private static String noMatch(VariablesFile.Layer layer) {
    return layer.labels().isEmpty()
        ? "no target matches " + ErrorText.quote(layer.target())
        : "no target has the labels " + new TreeMap<>(layer.labels());
  }

  FileNode.Mapping of(String target) {
    return merge(layersByTarget.getOrDefault(target, List.of()));
  }

  /** A misspelled name or label would otherwise give its targets the defaults unnoticed. */
  List<String> warnings() {
    if (unmatched.size() <= WARNINGS_SHOWN) {
      return unmatched;
    }
    List<String> first = new ArrayList<>(unmatched.subList(0, WARNINGS_SHOWN));
    first.add(unmatched.size() - WARNINGS_SHOWN + " more entries in the variables match no target");
    return first;
  }

  /** Merges maps key by key. Any other value replaces the one before it. */
  static FileNode.Mapping merge(List<FileNode.Mapping> layers) {
    Map<String, FileNode.Member> merged = new LinkedHashMap<>();
    for (FileNode.Mapping layer : layers) {
      layer.members().forEach(member -> merged.merge(member.name(), member, Variables::over));
    }
    return new FileNode.Mapping(1, List.copyOf(merged.values()));
  }

  private static FileNode.Member over(FileNode.Member earlier, FileNode.Member later) {
    return earlier.value() instanceof FileNode.Mapping below
            && later.value() instanceof FileNode.Mapping above
        ? new FileNode.Member(later.line(), later.name(), merge(List.of(below, above)))
        : later;
  }
}
