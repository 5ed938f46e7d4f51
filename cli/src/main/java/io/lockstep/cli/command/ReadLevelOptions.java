package io.lockstep.cli.command;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.Phrases;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose the consistency level of a read. */
public final class ReadLevelOptions {
  enum Level {
    STRONG,
    BOUNDED,
    SESSION,
    PREFIX,
    EVENTUAL
  }

  @Option(
      names = "--consistency",
      paramLabel = "LEVEL",
      order = 500,
      description =
          "strong (default), bounded, session, prefix or eventual. The last two answer without a majority.")
  @Nullable Level level;

  @Option(
      names = "--max-staleness",
      converter = WholeNumber.class,
      paramLabel = "K",
      order = 501,
      description = "For bounded: how many transactions behind the answer may be.")
  @Nullable Long staleness;

  @Option(
      names = "--session",
      paramLabel = "TOKEN",
      order = 502,
      description = "For session: the field 'session' of an earlier answer in JSON.")
  @Nullable String session;

  public Map<String, String> metadata() {
    Level implied =
        staleness != null ? Level.BOUNDED : session != null ? Level.SESSION : Level.STRONG;
    Level chosen = Objects.requireNonNullElse(level, implied);
    if ((chosen == Level.BOUNDED) != (staleness != null)) {
      throw CommandFailure.usage("--consistency bounded and --max-staleness go together");
    }
    if (session != null && chosen != Level.SESSION) {
      throw CommandFailure.usage("--session goes only with --consistency session");
    }
    Map<String, String> metadata =
        new HashMap<>(Map.of("lockstep-consistency", Phrases.lower(chosen)));
    if (staleness != null) {
      metadata.put("lockstep-max-staleness", staleness.toString());
    }
    if (session != null) {
      metadata.put("lockstep-session", session);
    }
    return metadata;
  }
}
