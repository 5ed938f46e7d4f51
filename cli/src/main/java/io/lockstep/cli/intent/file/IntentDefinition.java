package io.lockstep.cli.intent.file;

import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.ChangeSyntax;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileErrors;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.files.NodeShapes;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** One intent as its file gives it: the targets that it selects, and the template of its values. */
public final class IntentDefinition {
  private static final List<String> KEYS = List.of("intent", "targets", "labels", "config");
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,127}");

  private final String name;
  private final String file;
  private final int line;
  private final List<String> targets;
  private final Map<String, String> labels;
  private final Template<Edit> config;
  private final List<FileError> expressionErrors;

  IntentDefinition(InputFile input, FileNode document, FileErrors errors) throws FileError {
    file = input.name();
    line = document.line();
    requireIntent(document);
    Map<String, FileNode> fields = NodeShapes.fields(document, "an intent", KEYS);
    FileNode named = fields.get("intent");
    FileNode names = fields.get("targets");
    FileNode labelled = fields.get("labels");
    FileNode values = fields.get("config");
    if (named == null) {
      throw new FileError(line, "the intent has no name: add \"intent: NAME\"");
    }
    name = name(named);
    if (names == null && labelled == null) {
      throw new FileError(
          line, "the intent names no targets: add \"targets\" or \"labels\"; \"*\" is all targets");
    }
    // A file that was cut short must not release everything.
    if (values == null || values instanceof FileNode.Nothing) {
      throw new FileError(line, "the intent has no \"config\"; write [] if it should own nothing");
    }
    targets = names == null ? List.of() : ChangeSyntax.targets(names);
    labels = labelled == null ? Map.of() : ChangeSyntax.labels(labelled);
    expressionErrors = new ArrayList<>();
    config = new ConfigCompiler(input, errors).items(values, Names.top(expressionErrors::add));
  }

  public String name() {
    return name;
  }

  /** As in "base.yaml:1". */
  public String source() {
    return file + ":" + line;
  }

  String file() {
    return file;
  }

  Template<Edit> config() {
    return config;
  }

  /** The expressions that did not compile, and so fail on every target. */
  List<FileError> expressionErrors() {
    return expressionErrors;
  }

  /** Returns at least one target. Each name or glob must match one, as in a change file. */
  List<TargetSpec> select(SortedMap<String, TargetSpec> fleet) throws BadInput {
    SortedSet<String> named = new TreeSet<>(targets.isEmpty() ? fleet.keySet() : Set.of());
    for (String wanted : targets) {
      List<String> found = Selectors.named(fleet, wanted);
      if (found.isEmpty()) {
        throw new BadInput("%s: no target matches '%s'".formatted(source(), wanted));
      }
      named.addAll(found);
    }
    List<TargetSpec> selected =
        fleet.values().stream()
            .filter(target -> named.contains(target.getName()) && Selectors.has(target, labels))
            .toList();
    if (selected.isEmpty()) {
      throw new BadInput(
          "%s: %s has the labels %s"
              .formatted(
                  source(),
                  targets.isEmpty() ? "no target" : "none of its targets",
                  new TreeMap<>(labels)));
    }
    return selected;
  }

  /** Recognizes the other kinds of file that people keep beside their intents. */
  private static void requireIntent(FileNode document) throws FileError {
    if (!(document instanceof FileNode.Mapping mapping)) {
      return;
    }
    List<String> keys =
        mapping.members().stream().map(one -> NodeShapes.keyword(one.name())).toList();
    if (keys.contains("intent") || keys.contains("config")) {
      return;
    }
    if (!Collections.disjoint(keys, List.of("changes", "updates", "replaces", "deletes"))) {
      throw new FileError(document.line(), "this is a change file, which 'lockstep apply' takes");
    }
    if (!keys.isEmpty() && VariablesFile.KEYS.containsAll(keys)) {
      throw new FileError(
          document.line(), "it has no \"intent\"; if it holds variables, give it with --vars");
    }
  }

  private static String name(FileNode node) throws FileError {
    String name = NodeShapes.trim(NodeShapes.text(node, "\"intent\""));
    if (!NAME.matcher(name).matches()) {
      throw new FileError(
          node.line(),
          ErrorText.quote(name)
              + " cannot name an intent: a name has up to 128 letters, digits and . _ -, and begins with a letter or a digit");
    }
    return name;
  }
}
