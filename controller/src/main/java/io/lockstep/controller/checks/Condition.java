package io.lockstep.controller.checks;

import com.google.common.base.Suppliers;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.primitives.UnsignedLong;
import io.lockstep.api.v1.Check;
import io.lockstep.controller.expression.Expression;
import io.lockstep.controller.expression.ExpressionLanguage;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a check requires of one leaf. Thread-safe. */
sealed interface Condition {
  /** Whether a leaf with this value belongs in the baseline. */
  boolean watches(Value before);

  /**
   * @param before null if the baseline lacks the leaf
   * @throws BadInput if the condition cannot be evaluated on these values
   */
  boolean holds(@Nullable Value before, Value after) throws BadInput;

  static Condition of(Check check, Schema schema, Path leaf) throws BadInput {
    return switch (check.getConditionCase()) {
      case STAYS -> {
        if (new ValueReader(schema, Mode.UNTYPED).text(leaf, check.getStays())
            instanceof Node.Leaf parsed) {
          yield new Stays(parsed.value());
        }
        throw new BadInput("stays needs a value");
      }
      case EXPECT -> {
        Expect expect = Expect.of(check.getExpect());
        // With a name that the enumeration lacks, after != "DOWN" would hold for every value.
        if (schema.require(leaf).type() instanceof LeafType.Enumeration) {
          for (String name : expect.comparedTexts()) {
            new ValueReader(schema, Mode.UNTYPED).text(leaf, name);
          }
        }
        yield expect;
      }
      case CONDITION_NOT_SET -> throw new BadInput("it needs either stays or expect");
    };
  }

  /** A leaf that had the value still has it. */
  record Stays(Value value) implements Condition {
    @Override
    public boolean watches(Value before) {
      return before.compareTo(value) == 0;
    }

    @Override
    public boolean holds(@Nullable Value before, Value after) {
      return before == null || watches(after);
    }
  }

  /**
   * A CEL expression is true.
   *
   * @param comparedTexts the literal texts with which it compares the leaf's values
   */
  record Expect(Expression expression, List<String> comparedTexts) implements Condition {
    private static final List<String> VARIABLES = List.of("before", "after");
    private static final Supplier<ExpressionLanguage> LANGUAGE =
        Suppliers.memoize(ExpressionLanguage::new);

    /** Every target of a rollout has the same expression, which takes a while to compile. */
    private static final Cache<String, Expect> COMPILED =
        CacheBuilder.newBuilder().maximumSize(256).build();

    static synchronized Expect of(String source) throws BadInput {
      Expect known = COMPILED.getIfPresent(source);
      if (known == null) {
        Expression expression = LANGUAGE.get().compile(source, VARIABLES);
        known = new Expect(expression, expression.textsComparedWith(VARIABLES));
        COMPILED.put(source, known);
      }
      return known;
    }

    @Override
    public boolean watches(Value before) {
      return true;
    }

    @Override
    public boolean holds(@Nullable Value before, Value after) throws BadInput {
      return expression.test(
          before == null
              ? Map.of("after", toCel(after))
              : Map.of("before", toCel(before), "after", toCel(after)));
    }

    /** CEL takes its values as plain Java objects. */
    private static Object toCel(Value value) {
      if (value instanceof Value.Bool flag) {
        return flag.value();
      } else if (value instanceof Value.Signed number) {
        return number.value();
      } else if (value instanceof Value.Unsigned number && number.value() >= 0) {
        return number.value();
      } else if (value instanceof Value.Unsigned number) {
        return UnsignedLong.fromLongBits(number.value()).doubleValue();
      } else if (value instanceof Value.Decimal number) {
        return number.number().doubleValue();
      } else if (value instanceof Value.Identity identity) {
        return identity.name();
      } else if (value instanceof Value.Many many) {
        return many.values().stream().map(Expect::toCel).toList();
      } else if (value instanceof Value.Empty) {
        return true;
      }
      return value.text();
    }
  }
}
