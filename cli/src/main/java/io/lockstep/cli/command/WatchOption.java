package io.lockstep.cli.command;

import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Terminal;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --watch} option, which prints a result again whenever it changes, until Ctrl-C. */
public final class WatchOption {
  private static final Duration INTERVAL = Duration.ofMillis(500);

  public interface Query<T> {
    T fetch() throws InterruptedException;
  }

  @Option(
      names = {"-w", "--watch"},
      description = "Show it again whenever it changes, until Ctrl-C. JSON comes one value a line.")
  boolean watch;

  /** Prints the result. Once a watch has reached the cluster, it keeps retrying through outages. */
  public <T> void show(
      Terminal terminal,
      OutputFormat format,
      Query<T> query,
      Function<T, Json> json,
      Consumer<T> text)
      throws InterruptedException {
    T shown = query.fetch();
    if (watch && terminal.isInteractive() && format == OutputFormat.TEXT) {
      terminal.clear();
    }
    print(terminal, format, json.apply(shown), shown, text);
    while (watch) {
      Thread.sleep(INTERVAL.toMillis());
      T now = fetchAgain(terminal, query, shown != null);
      if (now != null && !now.equals(shown)) {
        if (format == OutputFormat.TEXT) {
          terminal.clear();
        }
        print(terminal, format, json.apply(now), now, text);
      }
      shown = now;
    }
  }

  private <T> void print(
      Terminal terminal, OutputFormat format, Json json, T result, Consumer<T> text) {
    if (format == OutputFormat.TEXT) {
      text.accept(result);
    } else if (watch) {
      json.printOnOneLine(terminal);
    } else {
      json.print(terminal);
    }
  }

  private static <T> @Nullable T fetchAgain(Terminal terminal, Query<T> query, boolean wasReachable)
      throws InterruptedException {
    try {
      return query.fetch();
    } catch (CallFailed failure) {
      if (failure.kind() == CallFailed.Kind.REFUSED) {
        throw failure;
      }
      if (wasReachable) {
        terminal.warn(failure.reason() + "; still trying");
      }
      return null;
    }
  }
}
