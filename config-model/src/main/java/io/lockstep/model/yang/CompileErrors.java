package io.lockstep.model.yang;

import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Collects a model's errors, each with the module that it makes unusable. */
final class CompileErrors {
  /** The most errors that are listed, so that they and their remedies fit into a gRPC status. */
  private static final int SHOWN_PER_CAUSE = 8;

  private static final String SKIP = "--skip-broken leaves out what is broken, and what needs it";

  enum Cause {
    UNREADABLE("Not readable as YANG", "mend the file; or " + SKIP),
    MISSING("Missing", "name the folder that holds it too; or " + SKIP),
    TWINS(
        "In two files that differ",
        "leave one out with --exclude FILE or --exclude FOLDER; --skip-broken leaves out both"),
    INVALID("Against YANG's rules", "mend the file; or " + SKIP);

    private final String title;
    private final String remedy;

    Cause(String title, String remedy) {
      this.title = title;
      this.remedy = remedy;
    }
  }

  private record Entry(Cause cause, String module, String text, String told) {}

  private final Set<Entry> entries = new LinkedHashSet<>();
  private final TwinFiles twins = new TwinFiles();

  void add(Cause cause, String module, String text) {
    add(cause, module, text, text);
  }

  /**
   * @param told the error as it is shown, which many modules may share
   */
  void add(Cause cause, String module, String text, String told) {
    entries.add(new Entry(cause, module, text, told));
  }

  /** Notes two differing files of one module and revision, so that the remedy can choose one. */
  void addTwins(SourceFile file, SourceFile other) {
    twins.add(file, other);
  }

  void add(String module, StatementError error) {
    add(Cause.INVALID, module, error.reason());
  }

  /**
   * Runs one step, and records its {@link StatementError} against a module instead of throwing it.
   */
  void guard(String module, Runnable step) {
    try {
      step.run();
    } catch (StatementError error) {
      add(module, error);
    }
  }

  void keepOnly(Predicate<String> modules) {
    entries.removeIf(entry -> !modules.test(entry.module));
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  /** The first error of each module that has any. */
  Map<String, String> byModule() {
    Map<String, String> first = new TreeMap<>();
    entries.forEach(entry -> first.putIfAbsent(entry.module, entry.text));
    return first;
  }

  /** The errors grouped by cause, each group with its remedy. */
  BadInput refusal(String... preface) {
    List<String> lines = new ArrayList<>(List.of(preface));
    for (Cause cause : Cause.values()) {
      Collection<String> texts =
          entries.stream().filter(e -> e.cause == cause).map(Entry::told).distinct().toList();
      if (!texts.isEmpty()) {
        lines.add(cause.title + " (" + texts.size() + "):");
        texts.stream().limit(SHOWN_PER_CAUSE).forEach(text -> lines.add("  " + text));
        if (texts.size() > SHOWN_PER_CAUSE) {
          lines.add("  and " + (texts.size() - SHOWN_PER_CAUSE) + " more");
        }
        lines.add("  Remedy: " + cause.remedy);
        if (cause == Cause.TWINS) {
          twins.excludeOption().ifPresent(option -> lines.add("  To keep one of each: " + option));
        }
      }
    }
    return new BadInput(BadInput.Kind.INVALID, lines);
  }
}
