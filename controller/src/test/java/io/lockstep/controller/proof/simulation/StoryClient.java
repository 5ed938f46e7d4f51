package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.proof.TraceFormat;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** The requests in a story. Each goes to the last node that runs, unless the story names one. */
final class StoryClient {
  private final Cluster cluster;
  private final Consumer<String> output;
  private FakeNode chosen;
  private ConsistentReads.Token token = new ConsistentReads.Token(0, 0);

  StoryClient(Cluster cluster, Consumer<String> output) {
    this.cluster = cluster;
    this.output = output;
  }

  /** As in {@code n2 gets read strong a}. */
  void askAt(FakeNode node, String what) {
    String[] parts = what.split(" ", 3);
    assertThat(parts[0]).isEqualTo("gets");
    chosen = node;
    ask(parts[1], parts[2]);
    chosen = null;
  }

  void ask(String verb, String rest) {
    List<String> words = List.of(rest.split(": ", 2)[0].split(" ", -1));
    State state = cluster.commitChecker.latest();
    try {
      switch (verb) {
        case "change" -> submit(change(rest), words);
        case "rollout" -> {
          Command.Submit.Builder change = withOptions(change(rest), words);
          send(limited(StoryRollouts.start(change, name -> option(words, name)), words).build());
        }
        case "pause", "resume", "abort" -> send(StoryRollouts.control(verb, number(words, 0)));
        case "rollout-records" -> StoryRollouts.records(cluster.commitChecker.entries(), output);
        case "held" -> send(StoryRollouts.held(state, words));
        case "intent" -> {
          Command.Submit.Builder intents = IntentCommands.parse(rest);
          option(words, "planned-after").map(Long::parseLong).ifPresent(intents::setPlannedAfter);
          submit(intents, words);
        }
        case "owners" ->
            IntentCommands.describe(Lookup.target(state, rest).committed()).forEach(output);
        case "rollback" -> submit(Commands.rollback(number(words, 0)), words);
        case "restore" ->
            submit(
                Commands.restore(new LabModels(), state, targets(state, words), number(words, 0)),
                words);
        case "import" -> {
          Target target = Lookup.target(state, rest);
          submit(Commands.importing(target, readWhole(target)), words);
        }
        case "repair" -> {
          Target target = Lookup.target(state, rest);
          submit(
              Commands.submit(TransactionType.REPAIR)
                  .addShares(
                      Commands.repair(Lab.schema(), target, readWhole(target)).orElseThrow()),
              words);
        }
        case "accept" -> {
          Target target = Lookup.target(state, words.get(0));
          submit(Commands.accept(Lab.schema(), target, readWhole(target)), words);
        }
        case "model" -> send(ModelCommands.parse(state, words, output));
        case "cancel" ->
            send(limited(Command.newBuilder().setCancel(number(words, 0)), words).build());
        case "confirm" ->
            send(Commands.settle(number(words, 0), Command.Settle.Action.CONFIRM).build());
        case "renew" ->
            send(Commands.renew(number(words, 0), Duration.ofSeconds(number(words, 1))).build());
        case "remove" -> send(Command.newBuilder().setRemoveTarget(rest).build());
        case "acknowledge" -> send(Commands.acknowledge(words.get(0), number(words, 1)).build());
        case "report" -> send(report(words));
        case "events" -> events(node().state(), rest);
        case "read" -> read(words);
        case "room" -> room(state, number(words, 0));
        default -> throw new IllegalArgumentException("there is no command '" + verb + "'");
      }
    } catch (Refused refused) {
      answer(refused.result());
    }
  }

  /** As in {@code n2 gets room 500}: the node allows that many bytes more than are in use. */
  private void room(State state, long bytes) {
    node().allowConfiguration(state.heapUsage().configuration().total() + bytes);
  }

  private Reading readWhole(Target target) {
    return cluster.device(target.spec()).read(List.of(Path.ROOT));
  }

  /** As in {@code serializable a b: /x=1; delete /y | c: /x=2}. */
  private static Command.Submit.Builder change(String text) {
    Command.Submit.Builder change = Commands.submit(TransactionType.CHANGE);
    for (String part : text.split(" \\| ", -1)) {
      String[] halves = part.split(": ", 2);
      for (String name : names(List.of(halves[0].split(" ", -1)))) {
        change.addShares(Commands.share(name, Lab.edits(halves[1].split("; ", -1))));
      }
    }
    return change;
  }

  private Command.Submit.Builder withOptions(Command.Submit.Builder submit, List<String> words) {
    ModelCommands.underOwnModels(cluster.commitChecker.latest(), submit);
    submit.setUnchecked(words.contains("unchecked"));
    submit.setForce(words.contains("force"));
    submit.setSelective(words.contains("selective"));
    submit.setIsolation(
        words.contains("serializable") ? Isolation.SERIALIZABLE : Isolation.READ_COMMITTED);
    option(words, "if-index").map(Long::parseLong).ifPresent(submit::setIfIndex);
    option(words, "within")
        .ifPresent(seconds -> submit.setApplyWithinMillis(1000 * Long.parseLong(seconds)));
    option(words, "confirm")
        .map(seconds -> Duration.ofSeconds(Long.parseLong(seconds)).toMillis())
        .ifPresent(millis -> submit.getConfirmationBuilder().setWithinMillis(millis));
    return submit;
  }

  private void submit(Command.Submit.Builder submit, List<String> words) {
    Command.Builder command = limited(Commands.of(withOptions(submit, words)), words);
    option(words, "user").ifPresent(command::setUser);
    option(words, "election")
        .map(Long::parseLong)
        .ifPresent(id -> command.getArbitrationBuilder().setLow(id));
    send(
        option(words, "key")
            .map(key -> Commands.keyed(command, key, false))
            .orElse(command.build()));
  }

  /** As in {@code may=/ports/port/mtu}, for a user who may write only that path. */
  private Command.Builder limited(Command.Builder command, List<String> words) {
    List<String> targets = cluster.commitChecker.latest().targets().keys();
    return option(words, "may").map(path -> Commands.limit(command, targets, path)).orElse(command);
  }

  /** A copy of a master's report that was held up: {@code a n1 TERM TASK ENDING TRANSACTION}. */
  private static Command report(List<String> words) {
    return Command.newBuilder()
        .setReport(
            Report.newBuilder()
                .setTarget(words.get(0))
                .setNode(words.get(1))
                .setTerm(number(words, 2))
                .setTask(Report.Task.valueOf(words.get(3)))
                .setEnding(Report.Ending.valueOf(words.get(4)))
                .setTransaction(number(words, 5)))
        .build();
  }

  void send(Command command) {
    String key = command.getIdempotency().getKey();
    node()
        .link()
        .decide(command)
        .whenComplete(
            (result, failure) -> {
              if (failure != null) {
                fail(failure);
              } else if (result.getRefusal() != Result.Refusal.NONE) {
                answer(result);
              } else if (!key.isEmpty()) {
                output.accept("key " + key + ": transaction " + result.getTransaction());
              }
            });
  }

  /** As in {@code bounded 2}. It shows the last transaction in the state that answers. */
  private void read(List<String> words) {
    ConsistentReads.Level level =
        switch (words.get(0)) {
          case "strong" -> new ConsistentReads.Level.Strong();
          case "bounded" -> new ConsistentReads.Level.Bounded(number(words, 1));
          case "session" -> new ConsistentReads.Level.Session(token);
          case "prefix", "eventual" -> new ConsistentReads.Level.Local();
          default -> throw new IllegalArgumentException("there is no level " + words);
        };
    node()
        .reads()
        .at(level)
        .whenComplete(
            (state, failure) -> {
              if (failure != null) {
                fail(failure);
              } else {
                token = state.version() > token.version() ? ConsistentReads.Token.of(state) : token;
                output.accept("as of transaction " + state.lastTransaction());
              }
            });
  }

  private void events(State state, String consumer) {
    long after = Objects.requireNonNullElse(state.consumers().get(consumer), 0L);
    LongStream.range(Math.max(after + 1, state.events().first()), state.events().next())
        .forEach(sequence -> output.accept(TraceFormat.of(state.events().get(sequence))));
  }

  private void answer(Result result) {
    output.accept(result.getRefusal() + ": " + result.getReason());
  }

  private void fail(Throwable failure) {
    output.accept("UNAVAILABLE: " + Throwables.getRootCause(failure).getMessage());
  }

  private FakeNode node() {
    return chosen != null ? chosen : Iterables.getLast(cluster.running());
  }

  private static List<Target> targets(State state, List<String> words) {
    return names(words).stream().map(state.targets()::require).toList();
  }

  /** Targets are named by single letters. */
  private static List<String> names(List<String> words) {
    return words.stream().filter(word -> word.matches("[a-z]")).toList();
  }

  private static long number(List<String> words, int position) {
    return Long.parseLong(words.get(position));
  }

  private static Optional<String> option(List<String> words, String name) {
    return words.stream()
        .filter(word -> word.startsWith(name + "="))
        .map(word -> word.substring(name.length() + 1))
        .findFirst();
  }
}
