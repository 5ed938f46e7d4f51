package io.lockstep.controller.expression;

import dev.cel.bundle.Cel;
import dev.cel.bundle.CelBuilder;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.CelValidationException;
import dev.cel.common.types.SimpleType;
import dev.cel.compiler.CelCompiler;
import dev.cel.compiler.CelCompilerBuilder;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelFunctionOverload;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.util.Collection;
import java.util.function.Consumer;

/**
 * Standard CEL with its limits turned on, in which whole and decimal numbers can also be mixed, as
 * in {@code after >= before * 0.9}. A language and its expressions may be used by any thread.
 */
public final class ExpressionLanguage {
  private static final int MAX_CHARACTERS = 10_000;
  private static final int MAX_REGEX_PROGRAM = 2000;

  private final Cel cel;
  private final int maxIterations;
  private final long maxBuilt;

  /** Standard CEL with limits that are small enough for evaluating on a node. */
  public ExpressionLanguage() {
    this(1000, 100_000, builder -> {});
  }

  /**
   * @param maxIterations how often the macros of one evaluation, such as {@code map}, may loop
   * @param maxBuilt how many characters and items one evaluation may build
   * @param extensions adds further functions
   */
  public ExpressionLanguage(int maxIterations, long maxBuilt, Consumer<CelBuilder> extensions) {
    this.maxIterations = maxIterations;
    this.maxBuilt = maxBuilt;
    // CEL's newer runtime takes no overloads of operators, and does not trace each selection, from
    // which the errors get their details.
    @SuppressWarnings("deprecation")
    CelBuilder builder =
        CelFactory.legacyCelBuilder()
            .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
            .setOptions(
                CelOptions.current()
                    .maxExpressionCodePointSize(MAX_CHARACTERS)
                    .maxParseRecursionDepth(Limits.EXPRESSION_DEPTH)
                    // One more, so that EvaluationBudget meets the limit first and names it.
                    .comprehensionMaxIterations(maxIterations + 1)
                    .maxRegexProgramSize(MAX_REGEX_PROGRAM)
                    .enableHeterogeneousNumericComparisons(true)
                    .enableOptionalSyntax(true)
                    .build());
    allowMixedNumbers(builder, "_+_", (a, b) -> a + b);
    allowMixedNumbers(builder, "_-_", (a, b) -> a - b);
    allowMixedNumbers(builder, "_*_", (a, b) -> a * b);
    allowMixedNumbers(builder, "_/_", (a, b) -> a / b);
    extensions.accept(builder);
    cel = builder.build();
  }

  /**
   * @param variables the only names that the expression may use; each may hold any type
   */
  public Expression compile(String source, Collection<String> variables) throws BadInput {
    CelCompilerBuilder declared = cel.toCompilerBuilder();
    variables.forEach(name -> declared.addVar(name, SimpleType.DYN));
    CelCompiler compiler = declared.build();
    try {
      CelAbstractSyntaxTree tree = compiler.compile(source).getAst();
      return new Expression(source, tree, cel.createProgram(tree), maxIterations, maxBuilt);
    } catch (CelValidationException invalid) {
      throw Expression.error(source, ExpressionErrors.describe(invalid, source, variables));
    } catch (CelEvaluationException unusable) {
      throw Expression.error(source, ExpressionErrors.withoutPosition(unusable));
    }
  }

  private static void allowMixedNumbers(
      CelBuilder builder, String operator, CelFunctionOverload.Binary<Double, Double> operation) {
    String wholeFirst = operator + "int_double";
    String wholeSecond = operator + "double_int";
    builder
        .addFunctionDeclarations(
            CelFunctionDecl.newFunctionDeclaration(
                operator,
                CelOverloadDecl.newGlobalOverload(
                    wholeFirst, SimpleType.DOUBLE, SimpleType.INT, SimpleType.DOUBLE),
                CelOverloadDecl.newGlobalOverload(
                    wholeSecond, SimpleType.DOUBLE, SimpleType.DOUBLE, SimpleType.INT)))
        .addFunctionBindings(
            CelFunctionBinding.from(
                wholeFirst,
                Long.class,
                Double.class,
                (a, b) -> operation.apply(a.doubleValue(), b)),
            CelFunctionBinding.from(
                wholeSecond,
                Double.class,
                Long.class,
                (a, b) -> operation.apply(a, b.doubleValue())));
  }
}
