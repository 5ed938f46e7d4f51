package io.lockstep.controller.log;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SortedMap;
import java.util.function.Consumer;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** Opens logs of one make. */
public interface LogEngine {
  /**
   * @param folder the engine's own, on this node
   * @param address where the log listens on this node
   * @param founders a new cluster's members with their addresses; none for a node that waits to be
   *     added to a running one. A folder that holds a log already knows better.
   * @param origin the digest of the backup that a new cluster starts from, or empty. Founders whose
   *     origins differ must found nothing.
   * @param electionTimeout how long a follower lets the leader be silent, at least
   * @param snapshotEvery the most appends between two snapshots
   * @param tls null for plain text. An engine that cannot use it must refuse to open.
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

  /** For mutual TLS. The managers follow the node's files, and trust nothing but nodes. */
  record Tls(X509ExtendedKeyManager keys, X509ExtendedTrustManager trust) {}

  /**
   * A torn last write is recovered. Other damage, a folder of another cluster, and a member that
   * has lost its folder or was removed are each a {@link LogFailure}.
   *
   * @param onFailure told if the log cannot go on
   */
  ReplicatedLog open(Settings settings, LogStateMachine machine, Consumer<Throwable> onFailure)
      throws IOException;
}
