package io.lockstep.model.yang;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import java.util.ArrayList;
import java.util.List;

/** Small models for tests of loading. */
final class Modules {
  private Modules() {}

  /** The text of a module whose prefix is its name, and whose body begins on line 2. */
  static String module(String name, String body) {
    return "module %s { yang-version 1.1; namespace \"urn:%1$s\"; prefix %1$s;\n%s}"
        .formatted(name, body);
  }

  /** The files are called 0.yang, 1.yang and so on. */
  static ModelSource.Builder source(String... texts) {
    ModelSource.Builder source = ModelSource.newBuilder();
    for (int i = 0; i < texts.length; i++) {
      source.addFilesBuilder().setName(i + ".yang").setText(texts[i]);
    }
    return source;
  }

  static List<String> leaves(Schema schema) {
    List<String> paths = new ArrayList<>();
    addLeaves(schema.root(), paths);
    return paths;
  }

  private static void addLeaves(SchemaNode node, List<String> paths) {
    if (node.hasType()) {
      paths.add(node.toString());
    }
    node.children().forEach(child -> addLeaves(child, paths));
  }
}
