package io.lockstep.cli.files;

import io.lockstep.model.schema.ErrorText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the members of a mapping while it is read. */
final class MappingBuilder {
  private final Map<String, FileNode.Member> byName = new LinkedHashMap<>();

  /**
   * Rejects a duplicate name. Most parsers silently keep the last, which loses part of a change.
   */
  void add(FileNode.Member member) throws FileError {
    FileNode.Member earlier = byName.putIfAbsent(member.name(), member);
    if (earlier != null) {
      throw new FileError(
          member.line(),
          ErrorText.quote(member.name()) + " is given twice, first on line " + earlier.line());
    }
  }

  void addIfAbsent(FileNode.Member member) {
    byName.putIfAbsent(member.name(), member);
  }

  FileNode.Mapping mapping(int line) {
    return new FileNode.Mapping(line, List.copyOf(byName.values()));
  }
}
