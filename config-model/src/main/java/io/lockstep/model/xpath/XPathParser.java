package io.lockstep.model.xpath;

import io.lockstep.model.Limits;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.xpath.Expr.Operator;
import io.lockstep.model.xpath.Expr.ResultType;
import io.lockstep.model.xpath.Step.Axis;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses XPath 1.0. yangtools' own syntax tree cannot be evaluated faithfully: it groups {@code a
 * div b * c} from the right, folds {@code a = a} to true though {@code a} may be absent, and does
 * not tell {@code *} from {@code node()}.
 */
final class XPathParser {
  private static final String NC_NAME = "[A-Za-z_][\\w.-]*+";
  private static final Pattern NAME =
      Pattern.compile("(?:(" + NC_NAME + "):(?!:))?(\\*|" + NC_NAME + ")");
  private static final Pattern AXIS = Pattern.compile("([a-z-]++)\\s*+::");
  private static final Pattern CALL =
      Pattern.compile("((?:" + NC_NAME + ":)?" + NC_NAME + ")\\s*+\\(");
  private static final Pattern NUMBER = Pattern.compile("[0-9]++(\\.[0-9]*+)?|\\.[0-9]++");
  private static final Pattern LITERAL = Pattern.compile("'[^']*+'|\"[^\"]*+\"");
  private static final Set<String> NODE_TYPES =
      Set.of("node", "text", "comment", "processing-instruction");
  private static final Expr.Location CONTEXT_NODE = new Expr.Location(null, false, List.of());

  private final String text;
  private final Map<String, String> prefixes;
  private int at;
  private int depth;

  private XPathParser(String text, Map<String, String> prefixes) {
    this.text = text;
    this.prefixes = prefixes;
  }

  static Expr parse(String text, Map<String, String> prefixes) throws TypeMismatch {
    XPathParser parser = new XPathParser(text, prefixes);
    Expr expr = parser.expression();
    parser.skipSpace();
    if (parser.at < text.length()) {
      throw parser.unexpected();
    }
    return expr;
  }

  private Expr expression() throws TypeMismatch {
    if (++depth > Limits.EXPRESSION_DEPTH) {
      throw new TypeMismatch("it is " + Limits.over(Limits.EXPRESSION_DEPTH, "nested brackets"));
    }
    Expr expr = chain(0);
    depth--;
    return expr;
  }

  private Expr chain(int precedence) throws TypeMismatch {
    List<Operator> operators = new ArrayList<>();
    List<Expr> operands = new ArrayList<>();
    Operator next;
    do {
      operands.add(operand(precedence));
      next = operator(precedence);
    } while (next != null && operators.add(next));
    if (operators.contains(Operator.UNION)) {
      for (Expr operand : operands) {
        requireNodes(operand, "|");
      }
    }
    return operators.isEmpty() ? operands.get(0) : new Expr.Chain(operators, operands);
  }

  private Expr operand(int precedence) throws TypeMismatch {
    if (precedence == Operator.UNION.precedence) {
      return path();
    }
    int signs = 0;
    while (precedence == Operator.TIMES.precedence && takes("-")) {
      signs++;
    }
    Expr operand = chain(precedence + 1);
    return signs == 0
        ? operand
        : new Expr.Chain(
            List.of(Operator.TIMES), List.of(new Expr.Constant(signs % 2 == 0 ? 1 : -1), operand));
  }

  private @Nullable Operator operator(int precedence) {
    for (Operator operator : Operator.values()) {
      if (operator.precedence == precedence && takes(operator.token)) {
        return operator;
      }
    }
    return null;
  }

  private Expr path() throws TypeMismatch {
    Expr start = primary();
    if (start != null) {
      List<Expr> predicates = predicates();
      start = predicates.isEmpty() ? start : new Expr.Filter(requireNodes(start, "["), predicates);
      if (!sees("/")) {
        return start;
      }
      requireNodes(start, "/");
    }
    boolean absolute = start == null && sees("/");
    List<Step> steps = new ArrayList<>();
    if (start == null && !absolute) {
      steps.add(step());
    }
    while (sees("/")) {
      if (takes("//")) {
        steps.add(Step.along(Axis.DESCENDANT_OR_SELF));
      } else if (takes("/") && absolute && steps.isEmpty() && !seesStep()) {
        break;
      }
      steps.add(step());
    }
    return new Expr.Location(start, absolute, steps);
  }

  private boolean seesStep() {
    return sees(".") || sees("@") || peek(NAME) != null;
  }

  private Step step() throws TypeMismatch {
    if (takes("..")) {
      return new Step(Axis.PARENT, "", Step.ANY_NODE, predicates());
    } else if (takes(".")) {
      return new Step(Axis.SELF, "", Step.ANY_NODE, predicates());
    }
    Axis axis = takes("@") ? Axis.ATTRIBUTE : Axis.CHILD;
    Matcher named = take(AXIS);
    if (named != null) {
      axis = constant(Axis.values(), named.group(1), "axis");
    }
    Matcher type = peek(CALL);
    if (type != null && NODE_TYPES.contains(type.group(1))) {
      at = type.end();
      take(LITERAL);
      expect(")");
      return new Step(axis, "", type.group(1) + "()", predicates());
    }
    Matcher name = take(NAME);
    if (name == null) {
      throw unexpected();
    }
    String module = name.group(1) == null ? "" : prefixes.get(name.group(1));
    if (module == null) {
      throw new TypeMismatch("it has the unknown prefix " + ErrorText.quote(name.group(1)));
    }
    return new Step(axis, module, name.group(2), predicates());
  }

  private List<Expr> predicates() throws TypeMismatch {
    List<Expr> predicates = new ArrayList<>(0);
    while (takes("[")) {
      predicates.add(expression());
      expect("]");
    }
    return predicates;
  }

  /** Null if a location path begins here. */
  private @Nullable Expr primary() throws TypeMismatch {
    if (takes("(")) {
      Expr inner = expression();
      expect(")");
      return inner;
    }
    Matcher token = take(LITERAL);
    if (token != null) {
      return new Expr.Literal(text.substring(token.start() + 1, token.end() - 1));
    }
    token = take(NUMBER);
    if (token != null) {
      return new Expr.Constant(Double.parseDouble(token.group()));
    }
    token = peek(CALL);
    if (token == null || NODE_TYPES.contains(token.group(1))) {
      return null;
    }
    at = token.end();
    return call(token.group(1));
  }

  private Expr call(String name) throws TypeMismatch {
    XPathFunction function = constant(XPathFunction.values(), name, "function");
    List<Expr> arguments = new ArrayList<>();
    if (!takes(")")) {
      do {
        arguments.add(expression());
      } while (takes(","));
      expect(")");
    }
    if (arguments.size() < function.leastArguments || arguments.size() > function.mostArguments) {
      throw new TypeMismatch("it gives " + name + "() " + arguments.size() + " arguments");
    }
    if (arguments.isEmpty() && function.mostArguments == 1) {
      arguments.add(CONTEXT_NODE);
    }
    if (function.takesNodesFirst) {
      requireNodes(arguments.get(0), name + "()");
    }
    if (function == XPathFunction.RE_MATCH && arguments.get(1) instanceof Expr.Literal pattern) {
      Regex.xsd(pattern.text());
    }
    return new Expr.Call(function, arguments);
  }

  private static Expr requireNodes(Expr expr, String user) throws TypeMismatch {
    if (expr.type() != ResultType.NODES) {
      throw new TypeMismatch("it gives " + user + " something other than nodes");
    }
    return expr;
  }

  private static <T extends Enum<T>> T constant(T[] all, String name, String what)
      throws TypeMismatch {
    for (T each : all) {
      if (each.name().toLowerCase(Locale.ROOT).replace('_', '-').equals(name)) {
        return each;
      }
    }
    throw new TypeMismatch("it has the unknown " + what + " " + ErrorText.quote(name));
  }

  private void skipSpace() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
  }

  private boolean sees(String token) {
    skipSpace();
    return text.startsWith(token, at);
  }

  private boolean takes(String token) {
    boolean seen = sees(token);
    at += seen ? token.length() : 0;
    return seen;
  }

  private void expect(String token) throws TypeMismatch {
    if (!takes(token)) {
      throw unexpected();
    }
  }

  private @Nullable Matcher peek(Pattern token) {
    skipSpace();
    Matcher matcher = token.matcher(text).region(at, text.length());
    return matcher.lookingAt() ? matcher : null;
  }

  private @Nullable Matcher take(Pattern token) {
    Matcher matcher = peek(token);
    at = matcher == null ? at : matcher.end();
    return matcher;
  }

  private TypeMismatch unexpected() {
    return new TypeMismatch(
        at == text.length()
            ? "it ends early"
            : "it is malformed at " + ErrorText.quote(text.substring(at)));
  }
}
