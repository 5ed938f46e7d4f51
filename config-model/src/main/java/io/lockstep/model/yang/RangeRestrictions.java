package io.lockstep.model.yang;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.LeafType;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;

/** Works out what the {@code range} or {@code length} statements of a type allow together. */
final class RangeRestrictions {
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+(\\.\\d+)?");

  private RangeRestrictions() {}

  /**
   * @param restrictions the nearest first
   * @param least of the built-in type, like {@code most}
   */
  static LeafType.Bounds of(
      List<Statement> restrictions, BigDecimal least, BigDecimal most, CompileWarnings warnings) {
    RangeSet<BigDecimal> allowed = TreeRangeSet.create(List.of(Range.closed(least, most)));
    for (Statement restriction : Lists.reverse(restrictions)) {
      RangeSet<BigDecimal> named = parse(restriction, allowed.span());
      // YANG allows lengths up to 2^64, but no value in memory is that long.
      if (restriction.is("range") && !allowed.span().encloses(named.span())) {
        warnings.add(restriction.place(), "the range is wider than its type's, which still holds");
      }
      allowed.removeAll(named.complement());
      if (allowed.isEmpty()) {
        throw new StatementError(
            restriction, "the " + restriction.keyword + " leaves its type no value");
      }
    }
    return new LeafType.Bounds(
        allowed.asRanges().stream()
            .map(range -> new LeafType.Bounds.Span(range.lowerEndpoint(), range.upperEndpoint()))
            .toList(),
        restrictions.isEmpty() ? "" : Statement.oneLine(restrictions.get(0).text("error-message")));
  }

  private static RangeSet<BigDecimal> parse(Statement restriction, Range<BigDecimal> base) {
    RangeSet<BigDecimal> named = TreeRangeSet.create();
    for (String part : restriction.argument.split("\\|", -1)) {
      int dots = part.indexOf("..");
      BigDecimal low = end(dots < 0 ? part : part.substring(0, dots), restriction, base);
      BigDecimal high = dots < 0 ? low : end(part.substring(dots + 2), restriction, base);
      if (low.compareTo(high) > 0) {
        throw restriction.badArgument("the lower end first");
      }
      named.add(Range.closed(low, high));
    }
    return named;
  }

  private static BigDecimal end(String written, Statement restriction, Range<BigDecimal> base) {
    String text = written.strip();
    if (text.equals("min") || text.equals("max")) {
      return text.equals("min") ? base.lowerEndpoint() : base.upperEndpoint();
    } else if (text.length() > Limits.NUMBER_LENGTH || !NUMBER.matcher(text).matches()) {
      throw restriction.badArgument("numbers, as in \"1..10 | 20\"");
    }
    return new BigDecimal(text);
  }
}
