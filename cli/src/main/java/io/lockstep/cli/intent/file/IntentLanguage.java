package io.lockstep.cli.intent.file;

import dev.cel.bundle.CelBuilder;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.types.CelType;
import dev.cel.common.types.ListType;
import dev.cel.common.types.SimpleType;
import dev.cel.compiler.CelCompilerLibrary;
import dev.cel.extensions.CelExtensions;
import dev.cel.extensions.CelListsExtensions;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelFunctionOverload;
import dev.cel.runtime.CelRuntimeLibrary;
import io.lockstep.controller.expression.Expression;
import io.lockstep.controller.expression.ExpressionLanguage;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.LongStream;

/**
 * CEL with the functions and limits of intent files. CEL is loaded when this class is first used,
 * which is at the first expression.
 */
final class IntentLanguage {
  private static final int MAX_ITERATIONS = 100_000;
  private static final int MAX_BUILT = 10_000_000;

  private static final ExpressionLanguage LANGUAGE =
      new ExpressionLanguage(MAX_ITERATIONS, MAX_BUILT, IntentLanguage::extend);

  private IntentLanguage() {}

  static Expression compile(String source, List<String> names) throws BadInput {
    return LANGUAGE.compile(source, names);
  }

  private static void extend(CelBuilder cel) {
    add(cel, CelExtensions.strings());
    add(cel, CelExtensions.optional());
    add(cel, CelExtensions.math());
    // lists.range is left out, because it has no limit.
    add(
        cel,
        CelExtensions.lists(EnumSet.complementOf(EnumSet.of(CelListsExtensions.Function.RANGE))));

    CelType numbers = ListType.create(SimpleType.INT);
    CelType text = SimpleType.STRING;
    define(cel, "range", numbers, "i", in -> range(0, (Long) in[0], 1));
    define(cel, "range", numbers, "ii", in -> range((Long) in[0], (Long) in[1], 1));
    define(cel, "range", numbers, "iii", in -> range((Long) in[0], (Long) in[1], (Long) in[2]));
    define(cel, "address", text, "s", in -> prefix(in).address());
    define(cel, "prefixLength", SimpleType.INT, "s", in -> (long) prefix(in).length());
    define(cel, "netmask", text, "s", in -> prefix(in).netmask());
    define(cel, "network", text, "s", in -> prefix(in).network());
    define(cel, "host", text, "si", in -> prefix(in).host((Long) in[1]));
    define(cel, "subnet", text, "sii", in -> prefix(in).subnet((Long) in[1], (Long) in[2]));
    define(cel, "addressPlus", text, "si", in -> IpPrefix.plus((String) in[0], (Long) in[1]));
    define(
        cel,
        "inPrefix",
        SimpleType.BOOL,
        "ss",
        in -> IpPrefix.parse((String) in[1]).contains((String) in[0]));
  }

  private static <L extends CelCompilerLibrary & CelRuntimeLibrary> void add(
      CelBuilder cel, L library) {
    cel.addCompilerLibraries(library).addRuntimeLibraries(library);
  }

  /**
   * @param parameters a letter for each parameter: s for a string, i for an int
   */
  private static void define(
      CelBuilder cel, String name, CelType result, String parameters, CelFunctionOverload body) {
    String id = name + "_" + parameters;
    List<CelType> declared = new ArrayList<>();
    List<Class<?>> classes = new ArrayList<>();
    for (int i = 0; i < parameters.length(); i++) {
      boolean isString = parameters.charAt(i) == 's';
      declared.add(isString ? SimpleType.STRING : SimpleType.INT);
      classes.add(isString ? String.class : Long.class);
    }
    cel.addFunctionDeclarations(
            CelFunctionDecl.newFunctionDeclaration(
                name, CelOverloadDecl.newGlobalOverload(id, result, declared)))
        .addFunctionBindings(CelFunctionBinding.from(id, classes, body));
  }

  private static IpPrefix prefix(Object[] arguments) {
    return IpPrefix.parse((String) arguments[0]);
  }

  /** The numbers from start up to, but without, end. */
  private static List<Long> range(long start, long end, long step) {
    if (step == 0) {
      throw new IllegalArgumentException("the step of a range cannot be 0");
    }
    BigDecimal count =
        BigDecimal.valueOf(end)
            .subtract(BigDecimal.valueOf(start))
            .divide(BigDecimal.valueOf(step), 0, RoundingMode.CEILING)
            .max(BigDecimal.ZERO);
    if (count.compareTo(BigDecimal.valueOf(MAX_ITERATIONS)) > 0) {
      throw new IllegalArgumentException(Limits.over(MAX_ITERATIONS, "numbers in a range"));
    }
    return LongStream.range(0, count.longValue()).map(i -> start + i * step).boxed().toList();
  }
}
