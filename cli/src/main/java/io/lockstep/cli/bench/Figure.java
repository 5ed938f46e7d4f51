package io.lockstep.cli.bench;

import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import java.math.BigDecimal;
import java.math.MathContext;
import java.text.NumberFormat;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * One result of the benchmark.
 *
 * @param score the number that the goal limits; usually the measurement divided by its baseline
 */
record Figure(String work, String measured, String baseline, double score, Threshold goal) {
  /** An upper or lower bound on a score. */
  record Threshold(boolean atLeast, double bound, String unit) {
    static Threshold atLeast(double ratio) {
      return new Threshold(true, ratio, " x");
    }

    static Threshold atMost(double ratio) {
      return atMost(ratio, " x");
    }

    static Threshold atMost(double bound, String unit) {
      return new Threshold(false, bound, unit);
    }

    @Override
    public String toString() {
      return (atLeast ? "at least " : "at most ") + number(bound) + unit;
    }
  }

  /** A figure that compares a measured time with a baseline time. */
  static Figure ofTimes(
      String work, Duration measured, String baselineName, Duration baseline, double most) {
    return new Figure(
        work,
        time(measured),
        baselineName + " " + time(baseline),
        (double) measured.toNanos() / baseline.toNanos(),
        Threshold.atMost(most));
  }

  static String time(Duration duration) {
    double millis = duration.toNanos() / 1e6;
    return millis < 1000 ? number(millis) + " ms" : number(millis / 1000) + " s";
  }

  /** To three significant digits. */
  static String number(double value) {
    return NumberFormat.getInstance(Locale.ENGLISH)
        .format(new BigDecimal(value).round(new MathContext(3)));
  }

  static void print(List<Figure> figures, OutputFormat format, Terminal terminal) {
    if (format == OutputFormat.JSON) {
      Json.array(figures, Figure::json).print(terminal);
      return;
    }
    Table table = new Table("WORK", "MEASURED", "BASELINE", "SCORE", "GOAL", "MET");
    figures.forEach(
        figure ->
            table.row(
                figure.work,
                figure.measured,
                figure.baseline,
                figure.scoreText(),
                figure.goal.toString(),
                figure.isMet() ? "yes" : "no"));
    table.print(terminal);
  }

  boolean isMet() {
    return goal.atLeast ? score >= goal.bound : score <= goal.bound;
  }

  private String scoreText() {
    return number(score) + goal.unit;
  }

  private Json json() {
    return Json.object()
        .put("work", work)
        .put("measured", measured)
        .put("baseline", baseline)
        .put("score", out -> out.writeNumber(score))
        .put("goal", goal.toString())
        .put("met", out -> out.writeBoolean(isMet()));
  }

  @Override
  public String toString() {
    return work
        + ": "
        + measured
        + (baseline.isEmpty() ? "" : "; " + baseline + "; " + scoreText());
  }
}
