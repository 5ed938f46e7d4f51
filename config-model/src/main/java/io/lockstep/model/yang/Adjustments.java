package io.lockstep.model.yang;

import com.google.common.collect.ImmutableList;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.xpath.Expressions;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.ir.IRArgument;
import org.opendaylight.yangtools.yang.ir.IRKeyword;
import org.opendaylight.yangtools.yang.ir.IRStatement;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.spi.source.YangIRSource;

/**
 * Edits a parsed file before yangtools links it. An expression or a pattern that we cannot evaluate
 * is taken out with a warning, since yangtools would refuse the whole model for it.
 */
final class Adjustments {
  private static final Pattern ESCAPE = Pattern.compile("\\\\([nt\"\\\\])");

  private final SourceFile file;
  private final boolean implemented;
  private final Warnings warnings;

  private Adjustments(SourceFile file, boolean implemented, Warnings warnings) {
    this.file = file;
    this.implemented = implemented;
    this.warnings = warnings;
  }

  static YangIRSource source(SourceFile file, boolean implemented, Warnings warnings) {
    SourceIdentifier id =
        new SourceIdentifier(file.name(), file.revision().isEmpty() ? null : file.revision());
    IRStatement root = new Adjustments(file, implemented, warnings).adjusted(file.root());
    return new YangIRSource(id, root, file.fileName());
  }

  private IRStatement adjusted(IRStatement statement) {
    List<IRStatement> inner = new ArrayList<>(statement.statements());
    if (SourceFile.is(statement, "type")) {
      completeType(statement, inner);
    }
    return IRStatement.of(
        statement.keyword(),
        statement.argument(),
        statement.startLine(),
        statement.startColumn(),
        inner.stream()
            .filter(this::isKept)
            .map(this::adjusted)
            .collect(ImmutableList.toImmutableList()));
  }

  private static void completeType(IRStatement type, List<IRStatement> inner) {
    // YANG requires an instance unless told otherwise, and yangtools assumes the opposite.
    if (SourceFile.argument(type).equals("instance-identifier")
        && SourceFile.all(type, "require-instance").findAny().isEmpty()) {
      inner.add(made(type, "require-instance", IRArgument.identifier("true")));
    }
    // OpenConfig's posix-pattern repeats a pattern, as a rule. Alone, it is the only restriction.
    if (SourceFile.all(type, "pattern").findAny().isEmpty()) {
      for (IRStatement each : type.statements()) {
        if (each.keyword().identifier().equals("posix-pattern")) {
          inner.add(made(each, "pattern", each.argument()));
        }
      }
    }
  }

  private static IRStatement made(IRStatement near, String keyword, IRArgument argument) {
    return IRStatement.of(
        IRKeyword.Unqualified.of(keyword),
        argument,
        near.startLine(),
        near.startColumn(),
        ImmutableList.of());
  }

  private boolean isKept(IRStatement statement) {
    try {
      if (SourceFile.is(statement, "must") || SourceFile.is(statement, "when")) {
        Expressions.checkSyntax(text(statement), file.prefixes());
      } else if (SourceFile.is(statement, "pattern")) {
        file.regex(text(statement));
      }
    } catch (Misfit misfit) {
      warnings.add(
          file.fileName() + ":" + statement.startLine(),
          "the %s %s is not checked: %s"
              .formatted(
                  statement.keyword().identifier(),
                  Misfit.quote(text(statement)),
                  misfit.reason()));
      return false;
    }
    // A module that is only imported takes nothing away from others.
    return implemented || !SourceFile.is(statement, "deviation");
  }

  private static String text(IRStatement statement) {
    List<? extends IRArgument.Single> parts =
        statement.argument() instanceof IRArgument.Concatenation pieces
            ? pieces.parts()
            : Stream.ofNullable((IRArgument.Single) statement.argument()).toList();
    StringBuilder text = new StringBuilder();
    for (IRArgument.Single part : parts) {
      text.append(part.needUnescape() ? unescaped(part.string()) : part.string());
    }
    return text.toString();
  }

  private static String unescaped(String quoted) {
    return ESCAPE
        .matcher(quoted)
        .replaceAll(escape -> Matcher.quoteReplacement(escape.group().translateEscapes()));
  }
}
