package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.proof.Commands;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The simulated nodes, with their log, network and devices, all on one scheduler. */
final class Cluster {
  final Scheduler scheduler;
  final Decider decider;
  final CommitChecker commitChecker;
  final Network network;
  final FakeLog log;

  private final Map<String, FakeDevice> byAddress = new TreeMap<>();
  private long runs;

  /** How long devices may be busy before that counts as a refusal. */
  String retryFor = "60s";

  /** The dialect setting merge of the devices that are made from now on. */
  Registration.Merge merge = Registration.Merge.MERGE_DISJOINT;

  /** Whether masters skip reading a device, and assume that it holds what they expect. */
  boolean trustsItsPicture;

  /** Answers a node's command in place of the leader, or leaves it to the leader if empty. */
  Function<Command, Optional<Result>> answerInstead = command -> Optional.empty();

  Cluster(Scheduler scheduler, int nodes, StateLimits limits) {
    this.scheduler = scheduler;
    this.decider = new Decider(new LabModels(), limits);
    this.commitChecker = new CommitChecker(scheduler, decider);
    this.network = new Network(scheduler);
    List<String> ids = IntStream.rangeClosed(1, nodes).mapToObj(n -> "n" + n).toList();
    this.log = new FakeLog(scheduler, network, ids, commitChecker::committed);
    ids.forEach(this::start);
  }

  /** Starts a node, unless it runs. */
  void start(String id) {
    FakeNode old = network.nodes().get(id);
    if (old == null || !old.host().isAlive()) {
      scheduler.note(id + " starts");
      network.attach(new FakeNode(this, id, ++runs << 32));
    }
  }

  List<FakeNode> nodes() {
    return List.copyOf(network.nodes().values());
  }

  List<FakeNode> running() {
    return nodes().stream().filter(node -> node.host().isRunning()).toList();
  }

  /** A device at an address of its own, for a target that has yet to be added. */
  FakeDevice newDevice(String name, boolean persistent, boolean arbitrates, boolean confirms) {
    String address = name + ":" + (byAddress.size() + 1);
    FakeDevice device =
        new FakeDevice(
            scheduler,
            commitChecker,
            withSettings(Commands.registration(name, address, persistent, confirms)),
            arbitrates);
    byAddress.put(address, device);
    commitChecker.watch(device);
    return device;
  }

  private Registration withSettings(Registration registration) {
    Registration.Builder changed = registration.toBuilder().setMerge(merge);
    changed.getSpecBuilder().putDialectSettings("retry-for", retryFor);
    return changed.build();
  }

  FakeDevice device(TargetSpec target) {
    return byAddress.get(target.getAddress());
  }

  List<FakeDevice> devices() {
    return List.copyOf(byAddress.values());
  }
}
