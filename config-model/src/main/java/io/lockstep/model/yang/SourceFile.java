package io.lockstep.model.yang;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.OpenConfig;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One module or submodule, parsed but not yet linked to the others. Equal only to itself. */
final class SourceFile {
  private final ModelSource.File source;
  private final Statement root;
  private final String module;
  private final String revision;
  private final Map<String, String> prefixes;
  private final boolean declaresPosix;
  private final int oddSpaceLine;

  SourceFile(ModelSource.File source) throws BadInput {
    this.source = source;
    YangParser parser = new YangParser(source.getName(), source.getText());
    root = parser.parse();
    oddSpaceLine = parser.oddSpaceLine();
    Statement belongsTo = root.first("belongs-to");
    Statement owner = belongsTo == null ? root : belongsTo;
    module = owner.argument.intern();
    Map<String, String> found = new HashMap<>(Map.of("", module));
    found.put(owner.text("prefix"), module);
    for (Statement imported : root.all("import")) {
      imported.all("prefix").forEach(p -> found.put(p.argument, imported.argument.intern()));
    }
    prefixes = Map.copyOf(found);
    revision = root.all("revision").stream().map(s -> s.argument).max(String::compareTo).orElse("");
    declaresPosix = extension("regexp-posix").isPresent();
    root.isRootOf(this);
  }

  ModelSource.File source() {
    return source;
  }

  String fileName() {
    return source.getName();
  }

  Statement root() {
    return root;
  }

  String name() {
    return root.argument;
  }

  /** The module's name; for a submodule, the name of the module that it belongs to. */
  String module() {
    return module;
  }

  boolean isModule() {
    return root.is("module");
  }

  /** The date of the latest revision, or empty. */
  String revision() {
    return revision;
  }

  /** The module that each prefix stands for; the empty prefix gives its own. */
  Map<String, String> prefixes() {
    return prefixes;
  }

  /** As {@link YangParser#oddSpaceLine}. */
  int oddSpaceLine() {
    return oddSpaceLine;
  }

  /** The module of {@code prefix:name} or {@code name}, as a statement of this file uses it. */
  String moduleOf(String name, Statement user) {
    String prefix = prefixOf(name);
    String found = prefixes.get(prefix);
    if (found == null) {
      throw new StatementError(user, "no import has the prefix " + ErrorText.quote(prefix));
    }
    return found;
  }

  boolean declaresPrefixOf(String name) {
    return prefixes.containsKey(prefixOf(name));
  }

  private static String prefixOf(String name) {
    return name.substring(0, Math.max(0, name.indexOf(':'))).strip();
  }

  /** Older OpenConfig modules anchor their patterns as POSIX does, and not all of them say so. */
  boolean isPosix(String pattern) {
    return declaresPosix
        || (pattern.startsWith("^") && prefixes.values().stream().anyMatch(OpenConfig::owns));
  }

  /** The argument of one of OpenConfig's extensions at the top of the file. */
  Optional<String> extension(String name) {
    return root.children.stream().filter(s -> s.isExtension(name)).map(s -> s.argument).findFirst();
  }

  /** The modules whose nodes this file augments or deviates. */
  Stream<String> changedModules() {
    return Stream.concat(root.all("augment").stream(), root.all("deviation").stream())
        .flatMap(statement -> Stream.of(statement.argument.split("/")))
        .filter(step -> step.contains(":"))
        .map(step -> prefixes.getOrDefault(step.substring(0, step.indexOf(':')).strip(), module));
  }

  /**
   * Whether the file's data nodes are the same without an imported module: the import serves only
   * extensions, augments of RPCs, or some of the file's deviations.
   */
  boolean canDoWithout(Statement imported) {
    List<Statement> users = usersOf(imported);
    if (users.isEmpty()) {
      return usesExtension(root, imported.text("prefix") + ":");
    }
    Pattern prefix = prefixPattern(imported);
    List<Statement> deviations = root.all("deviation");
    return (deviations.isEmpty() || !users.containsAll(deviations))
        && users.stream()
            .allMatch(
                user ->
                    (user.is("deviation") || Grammar.augmentsRpc(user))
                        && prefix.matcher(user.argument).find());
  }

  /** The top-level statements that name a definition or a node of an imported module. */
  List<Statement> usersOf(Statement imported) {
    Pattern prefix = prefixPattern(imported);
    return root.children.stream().filter(each -> mentions(each, prefix)).toList();
  }

  private static Pattern prefixPattern(Statement imported) {
    return Pattern.compile("(?<![\\w.-])" + Pattern.quote(imported.text("prefix") + ":"));
  }

  /** Whether an argument has the prefix, extensions and their contents aside. */
  private static boolean mentions(Statement statement, Pattern prefix) {
    return !statement.isExtension()
        && !statement.is("namespace")
        && (prefix.matcher(statement.argument).find()
            || statement.children.stream().anyMatch(inner -> mentions(inner, prefix)));
  }

  private static boolean usesExtension(Statement statement, String qualifier) {
    return statement.keyword.startsWith(qualifier)
        || statement.children.stream().anyMatch(inner -> usesExtension(inner, qualifier));
  }

  /** Whether two files differ at most in their layout, comments and descriptions. */
  boolean saysTheSameAs(SourceFile other) {
    return same(root, other.root);
  }

  private static boolean same(Statement one, Statement other) {
    boolean same =
        one.is(other.keyword)
            && one.argument.equals(other.argument)
            && one.children.size() == other.children.size();
    for (int i = 0; same && i < one.children.size(); i++) {
      same = same(one.children.get(i), other.children.get(i));
    }
    return same;
  }

  /** The file without prose, comments and indentation. Each statement stays on its line. */
  ModelSource.File condensed() {
    StringBuilder text = new StringBuilder();
    print(root, 1, text);
    return source.toBuilder().setText(text.toString()).build();
  }

  private static int print(Statement statement, int fromLine, StringBuilder out) {
    int line = statement.line;
    out.append("\n".repeat(line - fromLine)).append(statement.keyword);
    if (!statement.is("input") && !statement.is("output")) {
      String escaped =
          statement.argument.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
      out.append(" \"").append(escaped).append('"');
    }
    out.append(statement.children.isEmpty() ? ";" : "{");
    for (Statement child : statement.children) {
      line = print(child, line, out);
    }
    out.append(statement.children.isEmpty() ? "" : "}");
    return line;
  }
}
