package io.lockstep.model.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.RequestWork;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import io.lockstep.model.xpath.Expressions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Any text is refused as a pattern and as a {@code must}, or else runs to an end. */
public final class ExpressionsFuzzer {
  private static final Branch ROOT =
      Lab.tree(
          "{'system':{'dns':['b','a'],'speed':'auto'},'vlans':{'vlan':[{'id':1}]},'ports':{'port':[{'name':'a','access':1},{'name':'b'}]}}");

  private ExpressionsFuzzer() {}

  /** Loads what it needs before Jazzer times any input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput(new byte[] {'1', '1'});
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    try {
      Regex.posix(text).matches(text, RequestWork.budget());
      Regex.xsd(text).matches(text, RequestWork.budget());
    } catch (TypeMismatch refused) {
      assertThat(refused.reason()).startsWith("it ");
    }
    Map<String, String> prefixes = Map.of("", "lab", "lab", "lab");
    try {
      Expressions.checkSyntax(text, prefixes);
    } catch (TypeMismatch refused) {
      assertThat(refused.reason()).startsWith("it ");
      return;
    }
    SchemaNode root =
        new SchemaNode(withMust(Lab.schema().root(), new Condition(text, prefixes, false, "")));
    Validator validator = new Validator(new Schema(root, List.of(), Map.of(), List.of()));
    List<Violation> expected = new ArrayList<>(validator.all(ROOT));
    Branch before = ROOT.with(Lab.path("/system").last().name(), null);
    List<Violation> old = validator.all(before);
    if (Stream.concat(expected.stream(), old.stream())
        .noneMatch(each -> each.rule() == Violation.Rule.LIMIT)) {
      expected.removeAll(old);
      assertThat(validator.added(before, ROOT)).isEqualTo(expected);
    }
  }

  /** The lab model, with the condition on each port. */
  private static SchemaNode.Spec withMust(SchemaNode node, Condition must) {
    Constraints constraints =
        node.name().local().equals("port") && node.name().isList()
            ? new Constraints(
                false,
                false,
                0,
                Integer.MAX_VALUE,
                List.of(),
                List.of(must),
                List.of(),
                null,
                List.of())
            : Constraints.NONE;
    return new SchemaNode.Spec(
        node.name(),
        node.isConfig(),
        false,
        node.keys(),
        node.hasType() ? node.type() : null,
        node.defaultValue(),
        constraints,
        node.children().stream().map(child -> withMust(child, must)).toList());
  }
}
