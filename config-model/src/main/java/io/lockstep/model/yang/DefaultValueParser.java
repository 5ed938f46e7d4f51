package io.lockstep.model.yang;

import io.lockstep.model.Limits;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the default of a leaf or leaf-list, which is spelled as YANG does and not as JSON. */
final class DefaultValueParser {
  private static final Pattern PREFIX = Pattern.compile("(?<=^|[/\\[])([\\w.-]+):");
  private static final Pattern HEX_OR_OCTAL =
      Pattern.compile("([+-]?)0(?:x(\\p{XDigit}+)|([0-7]+))");

  private final DefinitionResolver definitions;
  private final ValueParser parser = new ValueParser(Mode.UNTYPED);

  DefaultValueParser(DefinitionResolver definitions) {
    this.definitions = definitions;
  }

  /** A leaf's own default, or else its type's; null if it has none. */
  @Nullable Value of(LinkedNode node, LeafType type) throws TypeMismatch {
    List<Statement> declared = node.properties("default");
    if (declared.isEmpty()) {
      for (Statement typedef :
          TypeChain.of(LeafTypeResolver.statement(node), definitions).typedefs()) {
        declared = declared.isEmpty() ? typedef.all("default") : declared;
      }
    }
    List<Value> values = new ArrayList<>();
    for (Statement each : declared) {
      values.add(parse(type.verbatim(), each.argument, each.file()));
    }
    if (node.name().kind() == Name.Kind.LEAF_LIST) {
      Collections.sort(values);
    }
    return values.isEmpty() ? null : node.is("leaf-list") ? new Value.Many(values) : values.get(0);
  }

  private Value parse(LeafType type, String text, SourceFile file) throws TypeMismatch {
    String reason = "";
    for (LeafType member : ValueParser.builtIns(type)) {
      try {
        return parser.parse(member, file.module(), Scalar.untyped(respell(member, text, file)));
      } catch (TypeMismatch mismatch) {
        reason = mismatch.reason();
      }
    }
    throw new TypeMismatch(ErrorText.quote(text) + " " + reason);
  }

  private static String respell(LeafType type, String text, SourceFile file) {
    if (type instanceof LeafType.Identityref || type instanceof LeafType.InstanceIdentifier) {
      return PREFIX
          .matcher(text)
          .replaceAll(
              prefix -> file.prefixes().getOrDefault(prefix.group(1), prefix.group(1)) + ":");
    }
    Matcher number = HEX_OR_OCTAL.matcher(text);
    if (type instanceof LeafType.Whole
        && text.length() < Limits.NUMBER_LENGTH
        && number.matches()) {
      boolean hex = number.group(2) != null;
      return number.group(1) + new BigInteger(number.group(hex ? 2 : 3), hex ? 16 : 8);
    }
    return text;
  }
}
