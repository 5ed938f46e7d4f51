package io.lockstep.cli.bench;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.log.ratis.RatisEngine;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The baseline for <i>append</i>: the same replicated log that a node has, with an empty state
 * machine.
 */
final class BareLog implements LogStateMachine {
  /** The member inside the benchmark's process. It leads, so that an append needs no extra hop. */
  static final String LEADER = "n1";

  /** About the size of the log entry for a one-leaf transaction. */
  private static final ByteString ENTRY = ByteString.copyFrom(new byte[256]);

  /** Measures appends. The other members run as separate processes, as a cluster's nodes do. */
  static LoadGenerator appends(BenchEnvironment environment, int members, int count)
      throws IOException, InterruptedException {
    SortedMap<String, String> peers = new TreeMap<>();
    for (int n = 1; n <= members; n++) {
      peers.put("n" + n, environment.freeAddress());
    }
    List<ChildProcess> others = new ArrayList<>();
    for (String id : peers.tailMap(LEADER + "\0").keySet()) {
      List<String> command =
          new ArrayList<>(
              List.of("bench", BareLogCommand.NAME, environment.folder().toString(), id));
      command.addAll(peers.values());
      others.add(environment.start("log-" + id, List.of(), command));
    }
    try (ReplicatedLog log = open(environment.folder(), LEADER, peers)) {
      environment.await("the bare log to elect its leader", () -> log.leadingTerm() != 0);
      LoadGenerator.CallStarter append = (lane, number) -> log.append(ENTRY);
      LoadGenerator.run(3 * count, 1, append);
      return LoadGenerator.run(count, 1, append);
    } finally {
      others.forEach(ChildProcess::kill);
    }
  }

  static ReplicatedLog open(Path folder, String id, SortedMap<String, String> peers)
      throws IOException {
    LogEngine.Settings settings =
        new LogEngine.Settings(
            folder.resolve("log-" + id),
            id,
            requireNonNull(peers.get(id)),
            peers,
            "",
            LeaseTiming.DEFAULT.electionTimeout(),
            Integer.MAX_VALUE,
            null);
    // A log that fails also fails its appends, and that ends the benchmark.
    return new RatisEngine().open(settings, new BareLog(), failure -> {});
  }

  @Override
  public void replay(ByteString bytes) {}

  @Override
  public Optional<Snapshot> capture() {
    return Optional.empty();
  }

  @Override
  public void restore(InputStream snapshot) throws IOException {
    throw new IOException("a bare log has no snapshots");
  }
}
