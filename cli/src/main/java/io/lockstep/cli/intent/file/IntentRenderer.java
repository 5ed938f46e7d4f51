package io.lockstep.cli.intent.file;

import com.google.common.collect.Lists;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Resolves the intents' selectors, and evaluates their expressions for each target. */
public final class IntentRenderer {
  /** Targets are rendered in parallel, in batches between which the size so far is checked. */
  private static final int TARGETS_AT_ONCE = 16;

  private final SortedMap<String, TargetSpec> fleet = new TreeMap<>();
  private final Variables variables;

  /** Where an error is, and what it is. Many targets usually have the same one. */
  private record Problem(int line, String reason) {}

  private record Outcome(String target, List<Edit> edits, long bytes, List<Problem> problems) {}

  public IntentRenderer(List<TargetSpec> targets, List<VariablesFile> variablesFiles) {
    targets.forEach(target -> fleet.put(target.getName(), target));
    variables = new Variables(variablesFiles, fleet);
  }

  public List<String> warnings() {
    return variables.warnings();
  }

  /** Reports the errors of all intents together. */
  public List<RenderedIntent> render(List<IntentDefinition> intents) throws BadInput {
    List<RenderedIntent> rendered = new ArrayList<>();
    List<String> reasons = new ArrayList<>();
    long bytes = 0;
    for (IntentDefinition intent : intents) {
      try {
        RenderedIntent one = render(intent, Limits.SET_BYTES - bytes);
        bytes += one.getSerializedSize();
        rendered.add(one);
      } catch (BadInput bad) {
        reasons.addAll(bad.reasons());
      }
    }
    if (!reasons.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, reasons.stream().limit(Limits.ERRORS).toList());
    }
    return rendered;
  }

  /** Targets that get the same values share one part, which the node then parses once. */
  private RenderedIntent render(IntentDefinition intent, long bytesLeft) throws BadInput {
    Map<List<Edit>, List<String>> alike = new LinkedHashMap<>();
    Map<Problem, List<String>> problems = new LinkedHashMap<>();
    long bytes = 0;
    for (List<TargetSpec> batch : Lists.partition(intent.select(fleet), TARGETS_AT_ONCE)) {
      for (Outcome outcome :
          batch.parallelStream().map(target -> render(intent, target)).toList()) {
        for (Problem problem : outcome.problems) {
          problems.computeIfAbsent(problem, unused -> new ArrayList<>()).add(outcome.target);
        }
        List<String> names = alike.computeIfAbsent(outcome.edits, unused -> new ArrayList<>());
        bytes += names.isEmpty() ? outcome.bytes : 0;
        names.add(outcome.target);
      }
      if (bytes > bytesLeft) {
        throw new BadInput(
            intent.source() + ": " + Limits.overBytes(Limits.SET_BYTES, "in one apply"));
      }
    }
    if (!problems.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, describe(intent.file(), problems));
    }
    RenderedIntent.Builder rendered =
        RenderedIntent.newBuilder().setName(intent.name()).setSource(intent.source());
    alike.forEach(
        (edits, names) -> rendered.addPartsBuilder().addAllTargets(names).addAllValues(edits));
    return rendered.build();
  }

  private Outcome render(IntentDefinition intent, TargetSpec target) {
    List<FileError> errors = intent.expressionErrors();
    List<Edit> edits = List.of();
    if (errors.isEmpty()) {
      try {
        edits = intent.config().toList(new Scope(target, variables.of(target.getName())));
      } catch (FileError error) {
        errors = List.of(error);
      }
    }
    return new Outcome(
        target.getName(),
        edits,
        edits.stream().mapToLong(Edit::getSerializedSize).sum(),
        errors.stream()
            .map(error -> new Problem(error.line(), String.valueOf(error.getMessage())))
            .distinct()
            .toList());
  }

  private static List<String> describe(String file, Map<Problem, List<String>> problems) {
    List<String> reasons = new ArrayList<>();
    problems.forEach(
        (problem, targets) ->
            reasons.add(
                "%s:%d: %s: %s"
                    .formatted(
                        file, problem.line, Phrases.abbreviatedList(targets), problem.reason)));
    return reasons;
  }
}
