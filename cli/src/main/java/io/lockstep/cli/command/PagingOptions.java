package io.lockstep.cli.command;

import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options {@code --limit} and {@code --before}, for a numbered history that comes in pages. */
public final class PagingOptions {
  private static final int PAGE = 1000;
  private static final int DEFAULT_TEXT_LIMIT = 100;

  public interface Pages<T> {
    /** The newest items below a number, or of all if it is 0. The oldest of them comes first. */
    List<T> fetch(long before, int limit) throws InterruptedException;
  }

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      converter = WholeNumber.class,
      description =
          "How many (default: " + DEFAULT_TEXT_LIMIT + ", and in JSON all that are kept).")
  @Nullable Long limit;

  @Option(
      names = "--before",
      paramLabel = "NUMBER",
      converter = WholeNumber.class,
      description = "Only those before this one.")
  long before;

  /** Returns the newest items that the options ask for, the oldest of them first. */
  public <T> List<T> newest(OutputFormat format, ToLongFunction<T> number, Pages<T> pages)
      throws InterruptedException {
    long wanted = wanted(format);
    List<T> found = new ArrayList<>();
    while (found.size() < wanted) {
      List<T> page =
          pages.fetch(
              found.isEmpty() ? before : number.applyAsLong(found.get(0)),
              (int) Math.min(PAGE, wanted - found.size()));
      if (page.isEmpty()) {
        break;
      }
      found.addAll(0, page);
    }
    return found;
  }

  /** Tells the user if the default limit may have cut the list short. */
  public void noteIfCut(Terminal terminal, OutputFormat format, List<?> found) {
    if (limit == null && found.size() == wanted(format)) {
      terminal.note("These are the newest " + found.size() + ". See --limit and --before.");
    }
  }

  private long wanted(OutputFormat format) {
    return Objects.requireNonNullElse(
        limit, format == OutputFormat.JSON ? Long.MAX_VALUE : DEFAULT_TEXT_LIMIT);
  }
}
