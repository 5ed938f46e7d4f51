package io.lockstep.controller.log;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SortedMap;
import java.util.function.Consumer;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** An implementation of the replicated log, such as Ratis or Atomix. */
public interface LogEngine {
  /**
   * @param folder the engine's own folder on this node
   * @param address where the log listens on this node
   * @param founders a new cluster's members with their addresses; empty for a node that waits to be
   *     added to a running cluster. If the folder already holds a log, that log's members apply.
   * @param origin the digest of the backup that a new cluster starts from, or empty. Founders with
   *     different origins must not form a cluster.
   * @param electionTimeout the minimum time that a follower waits for a silent leader
   * @param snapshotEvery the most appends between two snapshots
   * @param tls null for plain text. An engine that does not support TLS must refuse to open.
   */
  record Settings(
      Path folder,
      String node,
      String address,
      SortedMap<String, String> founders,
      String origin,
      Duration electionTimeout,
      int snapshotEvery,
      @Nullable Tls tls) {}

  /**
   * For mutual TLS. The managers reload the node's certificate files, and trust only other nodes.
   */
  record Tls(X509ExtendedKeyManager keys, X509ExtendedTrustManager trust) {}

  /**
   * Opens the log, and recovers from a torn last write. It throws {@link LogFailure} for any other
   * damage, for another cluster's folder, and for a member that has lost its folder or was removed.
   *
   * @param onFailure called if the log fails permanently
   */
  ReplicatedLog open(Settings settings, LogStateMachine machine, Consumer<Throwable> onFailure)
      throws IOException;

  /** The size of the largest snapshot that the engine can store. */
  default long maxSnapshotBytes() {
    return Long.MAX_VALUE;
  }
}
