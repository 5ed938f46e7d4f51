package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Registration.Merge;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.Rollouts;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.proof.PromiseChecker;
import io.lockstep.controller.proof.TraceFormat;
import io.lockstep.model.Lab;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Plays one story on a simulated cluster in which nothing happens by chance. After each line a few
 * seconds pass, and then come the Sets that the devices got and the transactions that changed.
 * Commands joined by {@code &&} happen at the same moment.
 */
final class Story {
  /** Enough for an election, or for a master to find a device that has come back. */
  private static final Duration PAUSE = Duration.ofSeconds(6);

  private final Scheduler scheduler;
  private final Map<String, Integer> settings = new HashMap<>();
  private final Map<String, FakeDevice> devices = new TreeMap<>();
  private final Map<Long, String> told = new HashMap<>();
  private final Map<Long, String> toldOfRollouts = new HashMap<>();
  private final List<String> output = new ArrayList<>();
  private Cluster cluster;
  private StoryClient client;

  Story(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  List<String> play(String line) {
    if (line.startsWith("given ")) {
      for (String setting : line.substring("given ".length()).split(" ", -1)) {
        String[] parts = setting.split("=", 2);
        settings.put(parts[0], Integer.parseInt(parts[1]));
      }
      return List.of();
    }
    if (cluster == null) {
      start();
    }
    output.clear();
    for (String command : line.split(" && ", -1)) {
      carryOut(command);
    }
    scheduler.run(PAUSE);
    for (FakeDevice device : cluster.devices()) {
      // The number of retries depends on timing, and a lone node announces itself to every device.
      for (String set : device.heard) {
        boolean routine = line.startsWith("add ") && cluster.nodes().size() == 1;
        if (!routine && !set.equals(Iterables.getLast(output, ""))) {
          output.add(set);
        }
      }
      device.heard.clear();
    }
    for (Transaction transaction : cluster.commitChecker.transactions().values()) {
      String words = TraceFormat.of(transaction);
      if (!words.equals(told.put(transaction.index(), words))) {
        output.add(words);
      }
    }
    Rollouts rollouts = cluster.commitChecker.latest().rollouts();
    for (Rollout rollout :
        Iterables.concat(rollouts.finished().values(), rollouts.open().values())) {
      String words = TraceFormat.of(rollout);
      if (!words.equals(toldOfRollouts.put(rollout.id(), words))) {
        output.add(words);
      }
    }
    PromiseChecker.requireSnapshotKeeps(cluster.commitChecker.latest());
    return output.stream().flatMap(String::lines).toList();
  }

  private void start() {
    StateLimits most = StateLimits.DEFAULT;
    StateLimits limits =
        new StateLimits(
            setting("history", most.history()),
            Duration.ofSeconds(setting("key-lifetime", 86_400)),
            setting("keys", most.keys()),
            setting("targets", most.targets()),
            setting("queued", most.queuedPerTarget()),
            setting("unfinished", most.unfinished()),
            setting("window", most.windowPerTarget()),
            setting("consumers", most.consumers()),
            most.bytes(),
            Duration.ofSeconds(setting("apply-within", 0)));
    cluster = new Cluster(scheduler, setting("nodes", 1), limits);
    client = new StoryClient(cluster, output::add);
    assertThat(settings).as("unknown settings").isEmpty();
    scheduler.run(PAUSE);
  }

  private int setting(String name, int otherwise) {
    return Objects.requireNonNullElse(settings.remove(name), otherwise);
  }

  private void carryOut(String command) {
    String[] parts = command.split(" ", 2);
    String rest = parts.length > 1 ? parts[1] : "";
    if (devices.containsKey(parts[0])) {
      befall(devices.get(parts[0]), rest);
    } else if (cluster.network.nodes().containsKey(parts[0])) {
      befall(cluster.network.nodes().get(parts[0]), rest);
    } else {
      switch (parts[0]) {
        case "add" -> add(List.of(rest.split(" ", -1)));
        case "wait" ->
            scheduler.run(Duration.ofMillis(Math.round(1000 * Double.parseDouble(rest))));
        case "heal" -> cluster.network.partition(List.of());
        case "show" -> show(rest);
        case "masters" -> targets().forEach(target -> output.add(TraceFormat.of(target)));
        case "times" -> times(Long.parseLong(rest));
        case "keys" -> output.add("keys: " + cluster.commitChecker.latest().keys().byKey().keys());
        case "phases" -> phases();
        default -> client.ask(parts[0], rest);
      }
    }
  }

  private List<Target> targets() {
    return cluster.commitChecker.latest().targets().values();
  }

  private void add(List<String> words) {
    List<Registration> added = new ArrayList<>();
    cluster.merge =
        words.contains("merge=all")
            ? Merge.MERGE_ALL
            : words.contains("merge=off") ? Merge.MERGE_OFF : Merge.MERGE_DISJOINT;
    for (String name : words.stream().filter(word -> word.length() == 1).toList()) {
      FakeDevice device =
          cluster.newDevice(
              name,
              words.contains("persistent"),
              words.contains("arbitrating"),
              words.contains("confirming"));
      devices.put(name, device);
      added.add(device.registration);
    }
    client.send(Commands.add(added).build());
  }

  private void befall(FakeDevice device, String what) {
    String[] parts = what.split(" ", 2);
    switch (parts[0]) {
      case "fails" -> device.setDown(true);
      case "returns" -> device.setDown(false);
      case "restarts" -> device.restart();
      case "saves" -> device.save();
      case "disconnects" -> device.dropConnections();
      case "shows" ->
          device.view =
              new DeviceView(
                  !parts[1].equals("nothing"),
                  parts[1].contains("no secret"),
                  parts[1].contains("capitals"),
                  parts[1].contains("masks"),
                  parts[1].contains("its own default"));
      case "drops" -> device.dropsReaders = parts[1].equals("readers");
      case "extends" -> device.configure(List.of(DeviceView.beyondTheModel(Lab.path(parts[1]), 7)));
      case "dislikes" -> device.disliked.add(parts[1]);
      case "holds" -> device.configure(Lab.edits(parts[1].split("; ", -1)));
      case "reports" -> device.health.level = Ints.tryParse(parts[1]);
      case "shuns" -> device.cutFrom(parts[1]);
      case "stalls" -> device.stallNextSender = Duration.ofSeconds(Long.parseLong(parts[1]));
      case "answers" ->
          device.toDisliked =
              FakeDevice.Reaction.valueOf(parts[1].toUpperCase(Locale.ROOT).replace(' ', '_'));
      case "will" -> {
        for (String reaction : parts[1].split(", ", -1)) {
          device.script.add(
              FakeDevice.Reaction.valueOf(reaction.toUpperCase(Locale.ROOT).replace(' ', '_')));
        }
      }
      default -> throw new IllegalArgumentException("a device cannot '" + what + "'");
    }
  }

  private void befall(FakeNode node, String what) {
    if (what.startsWith("jumps ")) {
      node.host().jumpClock(Duration.ofDays(Long.parseLong(what.split(" ", -1)[1])));
      return;
    }
    switch (what) {
      case "crashes" -> node.host().die();
      case "starts" -> cluster.start(node.id());
      case "drains" -> node.link().drain();
      case "is cut off" -> cluster.network.partition(List.of(node.id()));
      default -> client.askAt(node, what);
    }
  }

  private void show(String name) {
    Target target = cluster.commitChecker.latest().targets().require(name);
    output.add(TraceFormat.of(target));
    output.add("  device:    " + String.join("; ", devices.get(name).running().lines()));
    List<String> leaves = new ArrayList<>();
    Trees.forEachTip(
        Path.ROOT,
        target.committed().root(),
        (path, tip) -> {
          if (tip instanceof Node.Leaf leaf && !path.isKeyLeaf()) {
            String value = leaf.value().text().isEmpty() ? "" : "=" + leaf.value().text();
            String how = leaf.writer() < 0 ? " (imported by " : " (by ";
            leaves.add(path + value + how + Math.abs(leaf.writer()) + ")");
          }
        });
    output.add("  committed: " + String.join("; ", leaves));
  }

  /** A transaction's times, as users are shown them. */
  private void times(long index) {
    State state = cluster.commitChecker.latest();
    StoredTransaction stored = state.require(index).stored();
    BiConsumer<String, Long> show =
        (name, time) -> {
          if (time != 0) {
            output.add(name + " " + Instant.ofEpochSecond(state.timestamp(time).getSeconds()));
          }
        };
    show.accept("created", stored.getCreated());
    show.accept("finished", stored.getFinished());
    show.accept("confirm by", stored.getConfirmation().getDeadline());
  }

  /** The steps of transactions and proposals, as the log has them: one line for each entry. */
  private void phases() {
    for (Entry entry : cluster.commitChecker.entries()) {
      List<String> steps = new ArrayList<>();
      for (LogRecord record : entry.getRecordsList()) {
        if (record.hasSubmitted()) {
          steps.add("\n  " + record.getSubmitted().getTransaction().getIndex() + " INITIALIZE");
        } else if (record.hasProposal()) {
          LogRecord.ProposalMoved move = record.getProposal();
          steps.add(
              ", %d/%s %s%s"
                  .formatted(
                      move.getIndex(),
                      move.getTarget(),
                      TraceFormat.of(move.getStepCase()),
                      move.hasLinkedAfter() ? " " + move.getLinkedAfter() : ""));
        } else if (record.hasTransaction()) {
          LogRecord.TransactionMoved move = record.getTransaction();
          steps.add(
              move.getState() == PhaseState.IN_PROGRESS
                  ? "\n  " + move.getIndex() + " " + move.getPhase()
                  : ", " + move.getIndex() + " " + move.getState());
        }
      }
      if (!steps.isEmpty()) {
        output.add("entry" + String.join("", steps).replaceFirst("^, ", "\n  "));
      }
    }
  }
}
