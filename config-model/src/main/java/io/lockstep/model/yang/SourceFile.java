package io.lockstep.model.yang;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.OpenConfig;
import io.lockstep.model.schema.Regex;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.ir.IRArgument;
import org.opendaylight.yangtools.yang.ir.IRStatement;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.spi.source.SourceInfo;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.parser.api.YangSyntaxErrorException;
import org.opendaylight.yangtools.yang.parser.rfc7950.repo.TextToIRTransformer;
import org.opendaylight.yangtools.yang.parser.rfc7950.repo.YangIRSourceInfoExtractor;

/**
 * One module or submodule, parsed but not yet linked to the others.
 *
 * @param module its own name, or that of the module it belongs to
 * @param prefixes the module that each prefix stands for; the empty prefix gives its own
 */
record SourceFile(
    String fileName,
    IRStatement root,
    SourceInfo info,
    String module,
    Map<String, String> prefixes) {

  private static final Pattern FIRST_OF_SEVERAL =
      Pattern.compile("(.*) in source .* on line (\\d+) character \\d+");

  static SourceFile parse(ModelSource.File file) throws BadInput {
    SourceIdentifier unnamed = new SourceIdentifier("file");
    String text = file.getText().replace("\r\n", "\n").replaceFirst("^\uFEFF", "");
    try {
      IRStatement root =
          TextToIRTransformer.transformText(new StringYangTextSource(unnamed, text)).statement();
      SourceInfo info = YangIRSourceInfoExtractor.forIR(root, unnamed);
      IRStatement owner = all(root, "belongs-to").findFirst().orElse(root);
      Map<String, String> prefixes = new HashMap<>();
      prefixes.put("", argument(owner));
      Stream.concat(Stream.of(owner), all(root, "import"))
          .forEach(of -> all(of, "prefix").forEach(p -> prefixes.put(argument(p), argument(of))));
      return new SourceFile(file.getName(), root, info, argument(owner), Map.copyOf(prefixes));
    } catch (YangSyntaxErrorException e) {
      // Of several errors, the parser gives the first one's line only in its words.
      Matcher first = FIRST_OF_SEVERAL.matcher(firstLine(e));
      throw new BadInput(
          file.getName()
              + ":"
              + (first.matches()
                  ? first.group(2) + ": " + first.group(1)
                  : e.getLine() + ": " + firstLine(e)));
    } catch (IOException | RuntimeException e) {
      throw new BadInput(file.getName() + ": not a YANG module: " + firstLine(e));
    }
  }

  String name() {
    return argument(root);
  }

  boolean isModule() {
    return name().equals(module);
  }

  /** The latest, or empty. */
  String revision() {
    return all(root, "revision").map(SourceFile::argument).max(String::compareTo).orElse("");
  }

  /** Older OpenConfig modules anchor their patterns as POSIX does, and not all of them say so. */
  Regex regex(String pattern) throws Misfit {
    boolean posix =
        extension("regexp-posix").isPresent()
            || (pattern.startsWith("^") && prefixes.values().stream().anyMatch(OpenConfig::owns));
    return posix ? Regex.posix(pattern) : Regex.xsd(pattern);
  }

  /** The argument of one of OpenConfig's extensions at the top of the file. */
  Optional<String> extension(String name) {
    return root.statements().stream()
        .filter(s -> s.keyword().prefix() != null && s.keyword().identifier().equals(name))
        .map(SourceFile::argument)
        .findFirst();
  }

  /** The modules whose nodes it augments or deviates. */
  Stream<String> changedModules() {
    return Stream.concat(all(root, "augment"), all(root, "deviation"))
        .flatMap(statement -> Stream.of(argument(statement).split("/")))
        .filter(step -> step.contains(":"))
        .map(step -> prefixes.getOrDefault(step.substring(0, step.indexOf(':')).strip(), module));
  }

  static Stream<IRStatement> all(IRStatement parent, String keyword) {
    return parent.statements().stream()
        .filter(statement -> is(statement, keyword))
        .map(IRStatement.class::cast);
  }

  static boolean is(IRStatement statement, String keyword) {
    return statement.keyword().prefix() == null && statement.keyword().identifier().equals(keyword);
  }

  /** As written, with its escapes. */
  static String argument(IRStatement statement) {
    if (statement.argument() instanceof IRArgument.Concatenation pieces) {
      return pieces.parts().stream().map(IRArgument.Single::string).collect(Collectors.joining());
    }
    return statement.argument() instanceof IRArgument.Single single ? single.string() : "";
  }

  static String firstLine(Throwable failure) {
    return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
  }
}
