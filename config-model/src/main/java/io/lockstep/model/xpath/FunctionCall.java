package io.lockstep.model.xpath;

import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.stream.Stream;

/** Evaluates one function call. There is a method for each result type. */
record FunctionCall(Evaluator evaluator, Expr.Call call, Evaluator.Focus focus) {
  boolean bool() {
    return switch (call.function()) {
      case TRUE -> true;
      case FALSE, LANG -> false;
      case BOOLEAN -> evaluator.bool(call.arguments().get(0), focus);
      case NOT -> !evaluator.bool(call.arguments().get(0), focus);
      case STARTS_WITH -> stringAt(0).startsWith(stringAt(1));
      case CONTAINS -> indexOf(stringAt(0), stringAt(1)) >= 0;
      case RE_MATCH -> evaluator.document().matches(stringAt(0), stringAt(1));
      case DERIVED_FROM, DERIVED_FROM_OR_SELF -> isDerived();
      case BIT_IS_SET ->
          first()
              .filter(node -> typeOf(node, LeafType.Bits.class).findAny().isPresent())
              .map(node -> List.of(evaluator.text(node).split(" ")).contains(stringAt(1)))
              .orElse(false);
      default -> throw wrongType();
    };
  }

  double number() {
    return switch (call.function()) {
      case LAST -> focus.size();
      case POSITION -> focus.position();
      case COUNT -> firstNodes().size();
      case STRING_LENGTH -> (double) stringAt(0).codePoints().count();
      case NUMBER -> numberAt(0);
      case SUM -> firstNodes().stream().map(evaluator::text).mapToDouble(Conversions::number).sum();
      case FLOOR -> Math.floor(numberAt(0));
      case CEILING -> Math.ceil(numberAt(0));
      case ROUND -> Conversions.round(numberAt(0));
      case ENUM_VALUE ->
          first().flatMap(this::enumValue).map(Integer::doubleValue).orElse(Double.NaN);
      default -> throw wrongType();
    };
  }

  String string() {
    return switch (call.function()) {
      case STRING -> stringAt(0);
      case LOCAL_NAME -> firstName().map(Name::local).orElse("");
      case NAME -> firstName().map(Name::toString).orElse("");
      case NAMESPACE_URI -> firstName().map(this::namespace).orElse("");
      case CONCAT -> concat();
      case SUBSTRING_BEFORE, SUBSTRING_AFTER -> beside(stringAt(0), stringAt(1));
      case SUBSTRING -> substring();
      case NORMALIZE_SPACE -> stringAt(0).replaceAll("[ \t\r\n]+", " ").trim();
      case TRANSLATE -> translate();
      default -> throw wrongType();
    };
  }

  List<DataNode> nodes() {
    return switch (call.function()) {
      case CURRENT -> List.of(evaluator.current());
      case DEREF -> first().map(evaluator.document().references()::targets).orElse(List.of());
      case ID -> List.of();
      default -> throw wrongType();
    };
  }

  private boolean isDerived() {
    Value.Identity base = evaluator.identity(stringAt(1));
    for (DataNode node : firstNodes()) {
      if (node.value() instanceof Value.Identity identity
          && (schema().isDerived(identity, base)
              || (call.function() == XPathFunction.DERIVED_FROM_OR_SELF
                  && identity.equals(base)))) {
        return true;
      }
    }
    return false;
  }

  private Optional<Integer> enumValue(DataNode node) {
    return typeOf(node, LeafType.Enumeration.class)
        .flatMap(type -> Stream.ofNullable(type.values().get(evaluator.text(node))))
        .findFirst();
  }

  private static <T extends LeafType> Stream<T> typeOf(DataNode node, Class<T> kind) {
    return node.schema().hasType()
        ? ValueParser.builtIns(node.schema().type()).stream()
            .filter(kind::isInstance)
            .map(kind::cast)
        : Stream.empty();
  }

  private String namespace(Name name) {
    evaluator.document().spend(schema().modules().size());
    return schema().modules().stream()
        .filter(module -> module.name().equals(name.module()))
        .map(Schema.ModuleInfo::namespace)
        .findFirst()
        .orElse("");
  }

  private String concat() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < call.arguments().size(); i++) {
      Conversions.append(text, stringAt(i));
    }
    return text.toString();
  }

  private String beside(String text, String mark) {
    int at = indexOf(text, mark);
    if (at < 0) {
      return "";
    }
    return call.function() == XPathFunction.SUBSTRING_BEFORE
        ? text.substring(0, at)
        : text.substring(at + mark.length());
  }

  private int indexOf(String text, String part) {
    evaluator.document().spend((long) text.length() * part.length() / 64);
    return text.indexOf(part);
  }

  private String substring() {
    double from = Conversions.round(numberAt(1));
    double to =
        call.arguments().size() == 3
            ? from + Conversions.round(numberAt(2))
            : Double.POSITIVE_INFINITY;
    StringBuilder part = new StringBuilder();
    PrimitiveIterator.OfInt characters = stringAt(0).codePoints().iterator();
    for (int position = 1; characters.hasNext(); position++) {
      int c = characters.nextInt();
      if (position >= from && position < to) {
        part.appendCodePoint(c);
      }
    }
    return part.toString();
  }

  private String translate() {
    PrimitiveIterator.OfInt to = stringAt(2).codePoints().iterator();
    Map<Integer, String> replacements = new HashMap<>();
    stringAt(1)
        .codePoints()
        .forEach(
            c -> replacements.putIfAbsent(c, to.hasNext() ? Character.toString(to.nextInt()) : ""));
    StringBuilder text = new StringBuilder();
    stringAt(0)
        .codePoints()
        .forEach(c -> text.append(replacements.getOrDefault(c, Character.toString(c))));
    return text.toString();
  }

  private Schema schema() {
    return evaluator.document().expressions().schema();
  }

  private String stringAt(int argument) {
    return evaluator.string(call.arguments().get(argument), focus);
  }

  private double numberAt(int argument) {
    return evaluator.number(call.arguments().get(argument), focus);
  }

  private List<DataNode> firstNodes() {
    return evaluator.nodes(call.arguments().get(0), focus);
  }

  private Optional<DataNode> first() {
    return firstNodes().stream().findFirst();
  }

  private Optional<Name> firstName() {
    return first().filter(node -> node.parent() != null).map(node -> node.schema().name());
  }

  private IllegalStateException wrongType() {
    return new IllegalStateException(call.function() + " gives " + call.type());
  }
}
