package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.IntentChange;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The commands that apply and remove intents, for stories and for random operators. */
final class IntentCommands {
  private static final List<String> NAMES = List.of("X", "Y", "Z");

  private IntentCommands() {}

  /**
   * As in {@code adopt BASE a b: /x=1; /y=2 | EDGE a: /z=3}. Intents are named in capitals. A part
   * without values releases its targets.
   */
  static Command.Submit.Builder parse(String text) {
    Map<String, Map<String, Node.Branch>> claims = new TreeMap<>();
    for (String part : text.split(" \\| ", -1)) {
      String[] halves = part.split(": ", 2);
      List<String> words = List.of(halves[0].split(" ", -1));
      String intent =
          words.stream().filter(word -> word.matches("[A-Z]+")).findFirst().orElseThrow();
      Node.Branch values =
          halves.length == 1
              ? Node.Branch.EMPTY
              : Config.EMPTY.apply(Lab.edits(halves[1].split("; ", -1))).root();
      words.stream()
          .filter(word -> word.matches("[a-z]"))
          .forEach(
              name -> claims.computeIfAbsent(name, unused -> new TreeMap<>()).put(intent, values));
    }
    List<String> first = List.of(text.split(": ", 2)[0].split(" ", -1));
    return submit(claims, first.contains("adopt"), first.contains("keep"));
  }

  /** Changes one intent or several: each keeps some of its values, gains some, or is removed. */
  static Command.Submit.Builder random(
      Scheduler scheduler, RandomEdits edits, List<Target> targets) {
    Map<String, Map<String, Node.Branch>> claims = new TreeMap<>();
    boolean removes = scheduler.oneIn(4);
    do {
      String intent = scheduler.anyOf(NAMES);
      for (Target target : targets) {
        claims
            .computeIfAbsent(target.name(), unused -> new TreeMap<>())
            .put(intent, removes ? Node.Branch.EMPTY : next(scheduler, edits, target, intent));
      }
    } while (scheduler.oneIn(4));
    return submit(claims, !removes && scheduler.oneIn(8), removes && scheduler.oneIn(4));
  }

  private static Node.Branch next(
      Scheduler scheduler, RandomEdits edits, Target target, String intent) {
    // Starting from another intent's values makes shared leaves, and leaves that change hands.
    Node.Branch start =
        target.committed().ownership().claims(scheduler.oneIn(4) ? scheduler.anyOf(NAMES) : intent);
    Node kept = Subtrees.select(Path.ROOT, start, (path, node) -> !scheduler.oneIn(4));
    FlatConfig values = kept == null ? FlatConfig.EMPTY : FlatConfig.of((Node.Branch) kept);
    return values.after(NaiveModel.withChoices(edits.next())).tree();
  }

  private static Command.Submit.Builder submit(
      Map<String, Map<String, Node.Branch>> claims, boolean adopt, boolean keep) {
    Command.Submit.Builder submit = Commands.submit(TransactionType.CHANGE);
    Set<String> names = new TreeSet<>();
    claims.forEach(
        (target, byIntent) -> {
          List<Operation> declarations = new ArrayList<>();
          byIntent.forEach((name, values) -> declarations.addAll(Ownership.declare(name, values)));
          names.addAll(byIntent.keySet());
          submit.addShares(Commands.share(target, declarations));
        });
    return submit.setIntents(
        IntentChange.newBuilder().addAllNames(names).setAdopt(adopt).setKeep(keep));
  }

  /** For a story: what each intent owns on a target, and what will return. */
  static List<String> describe(Config config) {
    List<String> lines = new ArrayList<>();
    for (String intent : config.ownership().intents()) {
      List<Path> overridden = Claims.overridden(config, intent);
      lines.add(
          "%s owns %s%s"
              .formatted(
                  intent,
                  String.join("; ", FlatConfig.of(config.ownership().claims(intent)).lines()),
                  overridden.isEmpty() ? "" : ", overridden at " + overridden));
    }
    List<String> priors = FlatConfig.of(config.ownership().priors()).lines();
    if (!priors.isEmpty()) {
      lines.add("before: " + String.join("; ", priors));
    }
    return lines.isEmpty() ? List.of("nothing is owned") : lines;
  }
}
